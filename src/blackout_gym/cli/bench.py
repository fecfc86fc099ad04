"""`blackout bench`."""

from blackout_gym.cli.terminal import print_json, print_table, progress, working
from blackout_gym.experiments.bench.footprint import RESETS, measure_memory, time_warm_run
from blackout_gym.experiments.bench.frames import time_frames
from blackout_gym.experiments.bench.steps import time_steps

_ROUNDS = 9
_LABELS = {
    "frame_ms": "whole 640 x 480 frame (ms)",
    "tiny_renderer_ms": "the same by pybullet's TinyRenderer (ms)",
    "frame_speedup": "  times faster",
    "step_us": "whole stage 3 step (µs)",
    "bare_physics_us": "bare stepSimulation calls for that time (µs)",
    "step_over_bare_physics": "  ratio",
    "steps_per_s": "  steps a second",
    "stage2_over_stage3": "a stage 2 step, with the ball, over that",
    "stage4_over_stage3": "a stage 4 step, for each robot, over that",
    "memory_mb": "memory (MB)",
    "memory_growth_mb": f"  growth over {RESETS} resets (MB)",
    "warm_run_s": "warm 'blackout run stage3 --trials 1' (s)",
}


def show_bench(json: bool) -> None:
    with working(), progress("benchmarks", 4) as advance:
        frames = time_frames(_ROUNDS)
        advance()
        steps = time_steps(_ROUNDS)
        advance()
        before, after = measure_memory()
        advance()
        warm_run = time_warm_run()
    figures = {
        "frame_ms": 1e3 * frames["ours"],
        "tiny_renderer_ms": 1e3 * frames["tiny"],
        "frame_speedup": frames["tiny"] / frames["ours"],
        "step_us": 1e6 * steps["stage3"],
        "bare_physics_us": 1e6 * steps["bare"],
        "step_over_bare_physics": steps["stage3"] / steps["bare"],
        "steps_per_s": 1 / steps["stage3"],
        "stage2_over_stage3": steps["stage2"] / steps["stage3"],
        "stage4_over_stage3": steps["stage4"] / steps["stage3"],
        "memory_mb": after,
        "memory_growth_mb": after - before,
        "warm_run_s": warm_run,
    }
    if json:
        print_json({"format": 1, **figures})
    else:
        print_table(("on one core", ""), [(_LABELS[key], figures[key]) for key in figures])
