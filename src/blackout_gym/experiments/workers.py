"""Trials spread over processes. A trial depends on its seed alone, so the results do not change."""

import multiprocessing
import signal
from collections.abc import Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool

from blackout_gym.errors import InputError
from blackout_gym.experiments.trials import Job, Player, Trial

_player: Player | None = None


def play_in_parallel(job: Job, seeds: Sequence[int], workers: int) -> Generator[Trial]:
    """Yields trials as they end. After a failure, those under way are still finished."""
    pool = ProcessPoolExecutor(
        min(workers, len(seeds)),
        multiprocessing.get_context("spawn"),
        initializer=signal.signal,
        initargs=(signal.SIGINT, signal.SIG_IGN),
    )
    others, failure = set(multiprocessing.active_children()), None
    try:
        futures = [pool.submit(_play, job, seed) for seed in seeds]
        for future in as_completed(futures):
            if (failure := future.exception()) is not None:
                break
            futures.remove(future)
            yield future.result()
        if failure is not None:
            pool.shutdown(cancel_futures=True)
            yield from (f.result() for f in futures if not f.cancelled() and not f.exception())
            if isinstance(failure, BrokenProcessPool):
                raise InputError("A worker process died. Run with --workers 1 to see why.")
            raise failure
    finally:
        # Ctrl-C should not wait for long trials.
        for process in set(multiprocessing.active_children()) - others:
            process.terminate()
        pool.shutdown(cancel_futures=True)


def _play(job: Job, seed: int) -> Trial:
    global _player
    _player = _player or Player(job)
    return _player.play(seed)
