"""A bag's images, each read when it is wanted."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from blackout_gym.core.pixels import Image
from blackout_gym.core.records import Floats
from blackout_gym.real_robot.bags.bag import Address, Bag
from blackout_gym.real_robot.bags.images import image_of
from blackout_gym.real_robot.bags.series import Timed
from blackout_gym.real_robot.bags.streams import Streams, address_of


class Picture(NamedTuple):
    bag: Bag
    topic: str
    address: Address

    def __str__(self) -> str:
        return self.bag.where(self.topic, self.address.number)

    def message(self) -> Any:
        return self.bag.fetch(self.topic, self.address)

    def read(self) -> Image:
        return image_of(self.message(), str(self))


class Pictures(Sequence[Picture | None]):
    """For each moment, a role's message that is within ``slack`` seconds of it."""

    def __init__(
        self, streams: Streams, role: str, timed: Timed, moments: Floats, slack: float
    ) -> None:
        self._bag, self._topic = streams.bag, streams.topics[role]
        index, offsets = timed.nearest(moments)
        self._addresses = np.where((offsets <= slack)[:, None], timed.values[index], np.nan)

    def __len__(self) -> int:
        return len(self._addresses)

    def __getitem__(self, row: Any) -> Any:
        if isinstance(row, slice):
            return [self[each] for each in range(len(self))[row]]
        values = self._addresses[row]
        return None if np.isnan(values[0]) else Picture(self._bag, self._topic, address_of(values))
