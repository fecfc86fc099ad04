"""Train a policy with plain stable-baselines3. Usage: python train_with_sb3.py [STEPS]"""

import sys

import gymnasium
from stable_baselines3 import PPO

import blackout_gym

steps = int(sys.argv[1]) if len(sys.argv) > 1 else 200_000
envs = blackout_gym.sb3_vec_env("Blackout/Stage3-v0", num_envs=32, frame_skip=5)
model = PPO("MultiInputPolicy", envs, n_steps=64, batch_size=512, gamma=0.95, seed=0)
model.learn(steps)

env = gymnasium.make("Blackout/Stage3-v0", frame_skip=5)  # the same task in pybullet
(observation, info), total, ended = env.reset(seed=0), 0.0, False
while not ended:
    action, _ = model.predict(observation, deterministic=True)
    observation, reward, terminated, truncated, info = env.step(action)
    total, ended = total + reward, terminated or truncated
print(f"It ended {total:.2f} m nearer to the target.")
