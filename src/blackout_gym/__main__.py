"""``python -m blackout_gym`` is the ``blackout`` command."""

from blackout_gym.cli.app import main

if __name__ == "__main__":
    main()
