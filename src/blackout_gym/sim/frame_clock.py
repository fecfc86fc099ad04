"""When a camera's frames arrive: in every step, or as unevenly as the real runs show."""

from blackout_gym.core.compiled import inline, on_demand
from blackout_gym.core.randomness import Source, Stream, chance, seed_stream, uniform
from blackout_gym.core.records import Record, unit
from blackout_gym.sim.timing import STEP


class FrameClock(Record):
    longest_gap: int  # in steps
    gap: int  # before the latest frame
    next_gap: int
    waited: int
    jitter: float = unit("s")  # of the latest frame's age
    stream: Stream


# These give the 45 ms that lie between the lab's frames on average.
_SKIP_CHANCE, _STALL_CHANCE = 0.25, 0.03
_JITTER = 0.008


@inline
def reset_clock(clock: FrameClock, longest_gap: float, seed: int) -> None:
    seed_stream(clock.stream, seed, Source.FRAMES)
    clock.longest_gap, clock.waited, clock.jitter = int(longest_gap / STEP + 1e-9), 0, 0.0
    clock.gap = clock.next_gap = 1


@on_demand
def is_frame_due(clock: FrameClock) -> bool:
    """Once a step, for a camera that has gaps."""
    stream, clock.waited = clock.stream, clock.waited + 1
    if clock.waited < clock.next_gap:
        return False
    clock.gap, clock.waited, clock.jitter = clock.waited, 0, uniform(stream, -_JITTER, _JITTER)
    clock.next_gap = 2 if chance(stream, _SKIP_CHANCE) else 1
    if chance(stream, _STALL_CHANCE):
        clock.next_gap = int(uniform(stream, 2.0, clock.longest_gap + 1.0))
    return True
