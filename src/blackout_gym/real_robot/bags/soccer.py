"""A team's own detections, from the messages of ros-sports/soccer_interfaces."""

import math
from typing import Any

import numpy as np

from blackout_gym.core.errors import InputError
from blackout_gym.core.records import Floats
from blackout_gym.fields.spec import Field
from blackout_gym.onboard import Features
from blackout_gym.real_robot.bags.definitions import GROUND
from blackout_gym.real_robot.bags.pictures import Pictures
from blackout_gym.real_robot.bags.streams import Streams
from blackout_gym.real_robot.bags.topics import DETECTIONS
from blackout_gym.real_robot.bags.transforms import FOOTPRINT, TORSO, Transforms
from blackout_gym.robots.spec import Camera

_JUNCTIONS = {2: "L", 3: "T", 4: "X"}
_OWN, _OPPONENTS = 1, 2
_LARGEST_MARK = 0.4  # metres; a larger ellipse is the centre circle
_LOWEST_FOOT = 0.99  # of the image's height; a box that ends below is cut off


class SoccerDetections:
    """Called with a row, it reads that row's messages."""

    def __init__(
        self,
        streams: Streams,
        pictures: dict[str, Pictures],
        taken: Floats,
        setting: tuple[Field, Camera],
    ) -> None:
        self._pictures = {role: pictures[role] for role in DETECTIONS if role in pictures}
        topic = streams.bag.topics[streams.topics[next(iter(self._pictures))]]
        self._is_ground, (field, camera) = topic.type.startswith(GROUND), setting
        info = streams.first.get("lens")
        binning = (info.binning_x or 1, info.binning_y or 1) if info else (1, 1)
        self._size = camera.width // binning[0], camera.height // binning[1]
        self._colours = dict(zip((_OPPONENTS, _OWN), field.goal.colours, strict=True))
        self._frames = {
            role: _to_robot(streams, role, taken) for role in self._pictures if self._is_ground
        }

    def __call__(self, row: int) -> Features | None:
        found: dict[str, Any] = {}
        place = None
        try:
            for role, pictures in self._pictures.items():
                if picture := pictures[row]:
                    message, place = picture.message(), str(picture)
                    frames = self._frames.get(role)
                    self._turn = frames.rotations[row].as_matrix()[:2] if frames else np.eye(2, 3)
                    self._shift = frames.positions[row, :2] if frames else np.zeros(2)
                    found |= getattr(self, f"_{role}")(message)
            unit: Any = "m" if self._is_ground else "px"
            return Features(unit, image_size=self._size, **found) if place else None
        except AttributeError as error:
            raise InputError(f"{place}: has no '{error.name}', as soccer_interfaces has.") from None
        except InputError as error:
            raise InputError(f"{place}: {error}") from None

    def _markings(self, message: Any) -> dict[str, Any]:
        sizes = [getattr(each, "diameter", 0.0) or math.inf for each in message.ellipses]
        rings = list(zip(message.ellipses, sizes, strict=True))
        circles = [each for each, size in rings if size > _LARGEST_MARK]
        circle = max(circles, key=lambda each: each.confidence.confidence, default=None)
        return {
            "segments": [(self._at(each.start), self._at(each.end)) for each in message.segments],
            "junctions": [
                (_JUNCTIONS[each.num_rays], *self._at(each.center), self._arms(each))
                for each in message.intersections
                if each.num_rays in _JUNCTIONS
            ],
            "circle": self._at(circle.center) if circle else None,
            "penalty_marks": [self._at(each.center) for each, at in rings if at <= _LARGEST_MARK],
        }

    def _posts(self, message: Any) -> dict[str, Any]:
        posts = []
        for post in message.posts:
            foot = self._at(post.bb.center)
            if not self._is_ground:  # a box turns counter-clockwise, and v runs down
                turn = post.bb.center.theta
                foot = foot + post.bb.size_y / 2 * np.array([math.sin(turn), math.cos(turn)])
            if self._is_ground or foot[1] < _LOWEST_FOOT * self._size[1]:
                posts.append((*foot, self._colours.get(post.attributes.team)))
        return {"posts": posts}

    def _boundary(self, message: Any) -> dict[str, Any]:
        return {"boundary": [self._at(point) for point in message.points]}

    def _arms(self, junction: Any) -> list[float] | None:
        if self._is_ground:
            rays = [self._turn @ (ray.x, ray.y, ray.z) for ray in junction.rays]
            angles = [math.atan2(y, x) for x, y in rays]
        else:
            angles = junction.heading_rays.tolist()
        return angles if len(angles) == junction.num_rays else None

    def _at(self, place: Any) -> Floats:
        """Of a point or a pose."""
        point = getattr(place, "position", place)
        return self._turn @ (point.x, point.y, getattr(point, "z", 0.0)) + self._shift


def _to_robot(streams: Streams, role: str, taken: Floats) -> Transforms | None:
    """None for a frame that is the robot's own."""
    tree, frame = streams.tree, streams.frame(role)
    own = tree.named(FOOTPRINT) or streams.torso
    found = tree.between(own, frame, taken) if frame != own else None
    if found or frame.rpartition("/")[2] in ("", FOOTPRINT, TORSO) or frame == streams.torso:
        return found
    raise InputError(
        f"{streams.bag.where(streams.topics[role], 1)}: is in the frame '{frame}', which /tf does "
        f"not join to '{own}'."
    )
