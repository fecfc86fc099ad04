# For any system where pybullet has no wheel. In a checkout: conda env create -f environment.yml
name: blackout-gym
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11,<3.14
  - pybullet
  - pip
  - pip:
      - --editable .
