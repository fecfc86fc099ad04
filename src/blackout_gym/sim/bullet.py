"""pybullet, imported without its banner, with one private physics server for each user."""

import contextlib
import os
import weakref
from collections.abc import Iterator
from functools import partial
from typing import Any


@contextlib.contextmanager
def _native_stderr_muted() -> Iterator[None]:
    try:
        saved = os.dup(2)
    except OSError:  # there is no standard error, as under pythonw
        yield
        return
    null = os.open(os.devnull, os.O_WRONLY)
    try:
        os.dup2(null, 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)
        os.close(null)


with _native_stderr_muted():
    import pybullet

__all__ = ["Client", "pybullet"]


class Client:
    """pybullet's functions, bound to a server that ends with this object."""

    def __init__(self) -> None:
        self.id: int = pybullet.connect(pybullet.DIRECT)
        self.close = weakref.finalize(self, pybullet.disconnect, physicsClientId=self.id)

    def __getattr__(self, name: str) -> Any:
        return partial(getattr(pybullet, name), physicsClientId=self.id)
