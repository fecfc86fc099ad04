"""Which of a bag's topics holds what: found by type and name, unless the user says."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from blackout_gym.core.errors import InputError, quote, suggest
from blackout_gym.real_robot.bags.bag import Bag
from blackout_gym.real_robot.bags.definitions import GROUND, PIXELS
from blackout_gym.robots.spec import Robot

_IMAGES = ("sensor_msgs/msg/Image", "sensor_msgs/msg/CompressedImage")
_LENS, _ODOMETRY = "sensor_msgs/msg/CameraInfo", "nav_msgs/msg/Odometry"
_POSES = ("geometry_msgs/msg/PoseStamped", "geometry_msgs/msg/PoseWithCovarianceStamped")
_LOWER, _NO_PICTURE, _NONE = "bottom|lower", "depth|debug|mask", "none"


class _Role(NamedTuple):
    types: tuple[str, ...]
    """That are looked for."""
    unlikely: str = ""
    """Names that count only where there are no others."""
    other: str = ""
    """Names that are of something else."""
    if_named: tuple[str, ...] = ()
    """Further types that will do."""


_ROLES = {
    "odometry": _Role((_ODOMETRY,), if_named=_POSES),
    "image": _Role(_IMAGES, _LOWER, _NO_PICTURE),
    "lower_image": _Role(_IMAGES, other=f"{_NO_PICTURE}|^(?!.*({_LOWER}))"),
    "lens": _Role((_LENS,), _LOWER, "depth"),
    "lower_lens": _Role((_LENS,), other=f"depth|^(?!.*({_LOWER}))"),
    "truth": _Role(_POSES[:1], other="goal|ball", if_named=(_POSES[1], _ODOMETRY)),
    "imu": _Role(("sensor_msgs/msg/Imu",), "raw|head"),
    "joints": _Role(("sensor_msgs/msg/JointState",), "^(?!.*joint_states$)"),
    "markings": _Role((f"{GROUND}MarkingArray", f"{PIXELS}MarkingArray")),
    "posts": _Role((f"{GROUND}GoalpostArray", f"{PIXELS}GoalpostArray")),
    "boundary": _Role((f"{GROUND}FieldBoundary", f"{PIXELS}FieldBoundary")),
}
DETECTIONS = ("markings", "posts", "boundary")
TRANSFORMS = "tf2_msgs/msg/TFMessage"


class TopicChoice:
    """``said`` are the user's NAME, ROLE=NAME or ROLE=none."""

    def __init__(self, bag: Bag, said: Sequence[str]) -> None:
        self._bag = bag
        self._said = dict(map(self._read, said))
        self.chosen: dict[str, str] = {}
        """A topic for each role that has one."""

    def choose_for_run(self, robot: Robot, wants_truth: bool) -> None:
        if not self._choose("odometry"):
            raise self._lack("odometry")
        names_detections = any(self._said.get(role) for role in DETECTIONS)
        if (names_detections and not self._said.get("image")) or not self.choose_camera():
            self._choose_detections()
        elif robot.lower_camera and self._choose("lower_image", but=self.chosen["image"]):
            self._choose("lower_lens", near=self.chosen["lower_image"])
        if wants_truth:
            self._choose("truth")
        self.choose_sensors(robot)

    def choose_camera(self, *, is_needed: bool = False) -> bool:
        if image := self._choose("image"):
            self._choose("lens", near=image)
        elif is_needed:
            raise self._lack("image")
        return bool(image)

    def choose_sensors(self, robot: Robot) -> None:
        self._choose("imu")
        if robot.head:
            self._choose("joints")

    def of_type(self, *types: str) -> list[str]:
        return sorted(name for name, topic in self._bag.topics.items() if topic.type in types)

    @property
    def unused_detections(self) -> list[str]:
        if self.chosen.keys() & DETECTIONS:
            return []
        return [name for role in DETECTIONS for name in self.of_type(*_ROLES[role].types)]

    def _choose_detections(self) -> None:
        """A team's ground form is made from its pixel form, so one of the two will do."""
        named = [name for role in DETECTIONS if (name := self._said.get(role))]
        found = named or self.unused_detections
        is_ground = [self._bag.topics[name].type.startswith(GROUND) for name in found]
        if named and len(set(is_ground)) > 1:
            raise InputError("--topic: name detections in pixels or on the ground, but not both.")
        for role in DETECTIONS:
            self._choose(role, types=[_ROLES[role].types[not any(is_ground)]])
        if found and not any(is_ground):
            self._choose("lens")

    def _choose(
        self, role: str, near: str = "", but: str = "", types: Sequence[str] = ()
    ) -> str | None:
        wanted = _ROLES[role]
        names = [name for name in self.of_type(*(types or wanted.types)) if name != but]
        names = [name for name in names if not _matches(wanted.other, name)]
        if near:  # image_transport keeps a camera's lens beside its images
            beside = f"{near.removesuffix('/compressed').rpartition('/')[0]}/camera_info"
            names = [beside] if beside in self.of_type(*wanted.types) else names
        names = [name for name in names if not _matches(wanted.unlikely, name)] or names
        names = [
            name for name in names if name.removesuffix("/compressed") not in {*names} - {name}
        ]
        if role not in self._said and len(names) > 1:
            raise InputError(
                f"{self._bag.path}: the {role} could be {', '.join(names[:-1])} or {names[-1]}. "
                f"Choose with --topic {role}={names[0]}, or leave it out with --topic {role}=none."
            )
        if name := self._said.get(role, names[0] if names else None):
            if (encoding := self._bag.topics[name].encoding) not in ("cdr", "ros1"):
                raise InputError(f"{self._bag.path}, {name}: is in {quote(encoding)}, not in CDR.")
            self.chosen[role] = name
        return name

    def _read(self, text: str) -> tuple[str, str | None]:
        role, _, name = (part.strip() for part in text.rpartition("="))
        if (role := role.lower()) and role not in _ROLES:
            raise InputError(f"--topic: there is no role {quote(role)}. {suggest(role, _ROLES)}")
        if role and name.lower() == _NONE:
            return role, None
        topics = self._bag.topics
        name = next((each for each in topics if each.strip("/") == name.strip("/")), name)
        if name not in topics:
            hint = suggest(name, topics)
            raise InputError(f"{self._bag.path}: has no messages on {quote(name)}. {hint}")
        kind = topics[name].type
        role = role or next((each for each in _ROLES if kind in _ROLES[each].types), "truth")
        if kind not in (types := (*_ROLES[role].types, *_ROLES[role].if_named)):
            raise InputError(
                f"{self._bag.path}, {name}: is {kind}, but the {role} is {' or '.join(types)}."
            )
        return role, name

    def _lack(self, role: str) -> InputError:
        topics = [f"{name} ({topic.type})" for name, topic in sorted(self._bag.topics.items())]
        listed = ", ".join(topics[:20]) + " and more" * (len(topics) > 20)
        return InputError(
            f"{self._bag.path}: has no {role}, which is {' or '.join(_ROLES[role].types)}. "
            f"Its topics are {listed}. Name one with --topic {role}=NAME."
        )


def _matches(pattern: str, name: str) -> bool:
    return bool(pattern and re.search(pattern, name, re.IGNORECASE))
