"""A bag as a robot's run, or as its frames alone."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from blackout_gym.core.records import Floats
from blackout_gym.fields.spec import FIELDS, Field
from blackout_gym.real_robot.bags.bag import Bag
from blackout_gym.real_robot.bags.joining import Joined
from blackout_gym.real_robot.bags.lens import with_lenses
from blackout_gym.real_robot.bags.manifest import manifest_of
from blackout_gym.real_robot.bags.pictures import Pictures
from blackout_gym.real_robot.bags.posture import Posture
from blackout_gym.real_robot.bags.streams import Streams
from blackout_gym.real_robot.bags.topics import TopicChoice
from blackout_gym.robots.spec import ROBOTS, Robot


class BagReading:
    """`join` and `frames` set these."""

    robot: Robot
    """With the bag's lenses."""
    lenses: dict[str, Any]
    topics: dict[str, str]
    notes: list[str]

    def __init__(self, path: Path, topics: Sequence[str]) -> None:
        self._bag = Bag(path)
        self._choice, self.manifest = TopicChoice(self._bag, topics), manifest_of(self._bag)

    def field_or(self, said: str | None, usual: str) -> Field:
        """The one that the user has named, or else the one that the file does."""
        return self.manifest.field if self.manifest and not said else FIELDS.load(said or usual)

    def robot_or(self, said: str | None, usual: str) -> Robot:
        return self.manifest.robot if self.manifest and not said else ROBOTS.load(said or usual)

    def join(self, field: Field, robot: Robot, *, wants_truth: bool) -> Joined:
        self._choice.choose_for_run(robot, wants_truth)
        joined = Joined(self._read(robot), field, self.robot)
        self._name_topics(joined.posture)
        if unused := self._choice.unused_detections:
            self.notes.append(
                f"{self._bag.path}: its own detections, such as {unused[0]}, were not used. "
                "--topic image=none takes them in place of its images."
            )
        return joined

    def frames(self, robot: Robot, every: int) -> tuple[Pictures, dict[str, Floats]]:
        """The main camera's, with a log's sensors for each."""
        self._choice.choose_camera(is_needed=True)
        if robot.head:
            self._choice.choose_sensors(robot)
        streams = self._read(robot)
        timed = streams.timed("image")
        assert timed
        stamps = timed.stamps[::every]
        posture = Posture(streams, self.robot, stamps, stamps)
        self._name_topics(posture)
        return Pictures(streams, "image", timed, stamps, 0.0), posture.sensors

    def _read(self, robot: Robot) -> Streams:
        streams = Streams(self._bag, self._choice)
        (self.robot, self.lenses), self.notes = with_lenses(robot, streams), streams.notes
        return streams

    def _name_topics(self, posture: Posture) -> None:
        self.topics = {role: name for role, name in self._choice.chosen.items() if role != "joints"}
        self.topics |= {"head": posture.head_source} if posture.head_source else {}
