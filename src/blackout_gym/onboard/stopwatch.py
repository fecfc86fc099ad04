"""Timing calls without the time that numba takes to compile or load their kernels."""

from time import perf_counter

from numba.core import event

_COMPILING = event.TimingListener()
event.register("numba:compiler_lock", _COMPILING)


def working_seconds() -> float:
    """A clock that stands still while numba compiles."""
    return perf_counter() - (_COMPILING.duration if _COMPILING.done else 0.0)
