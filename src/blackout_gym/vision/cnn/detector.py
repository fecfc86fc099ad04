"""Vision for one camera by a network."""

import numpy as np

from blackout_gym.core.pixels import PixelSource
from blackout_gym.fields.spec import Field
from blackout_gym.robots.spec import Robot
from blackout_gym.vision.cnn.boxes import features_of, take_boxes
from blackout_gym.vision.cnn.checks import believed
from blackout_gym.vision.cnn.floor import FloorSearch, aim_junctions, finish_floor, plan_floor
from blackout_gym.vision.cnn.kinds import KINDS, Box
from blackout_gym.vision.cnn.network import Network
from blackout_gym.vision.detections import Detections
from blackout_gym.vision.detector import Detector
from blackout_gym.vision.given import FeatureReader
from blackout_gym.vision.goal import finish_goal, goal_from_posts
from blackout_gym.vision.own_body import drop_own_body
from blackout_gym.vision.sightings import clear


class NetworkDetector(Detector):
    """With masks it finds everything. A model with only boxes leaves the floor to `Detector`."""

    def __init__(self, field: Field, robot: Robot, network: Network) -> None:
        super().__init__(field, robot, looks_for_ball=False)
        self._network, self._search = network, FloorSearch()
        self._reader = FeatureReader(field, robot, [self.record.viewpoint])
        self._warm_up()

    def _warm_up(self) -> None:
        """Load what the first ball or robot would otherwise wait for."""
        boxes = [Box(kind, 1.0, 0.4, 0.7, 0.5, 0.8) for kind in KINDS]
        image = np.zeros((8, 8, 3), np.uint8)
        believed(self.record, boxes, image, None)
        take_boxes(self.record, self.found, boxes, KINDS, image)
        clear(self.found)

    def detect(self, source: PixelSource) -> Detections:
        vision, found, pixels, network = self.record, self.found, self._pixels, self._network
        if not network.has_masks:
            super().detect(source)
        image = source.frame()
        boxes, masks = network.run(image) if network.has_masks or found.shows_carpet else ([], None)
        if masks is not None:
            plan_floor(vision, self._search, masks, pixels)
            source.read(pixels)
            finish_floor(vision, self._search, pixels, found)
            source.read(pixels)
            finish_goal(vision, found, pixels)
        if network.is_own:
            boxes = believed(vision, boxes, image, masks) if found.shows_carpet else []
        had_goal, centre = found.goal.seen, np.array([found.goal.centre])
        take_boxes(vision, found, boxes, network.kinds, image)
        if masks is not None:  # a box has no edge at the goal's foot
            found.goal.seen, found.goal.centre = had_goal, centre[0]
            aim_junctions(vision.viewpoint, masks, found)
        if not found.goal.seen:
            goal_from_posts(vision, found)
        if not network.is_own:
            has_posts = not network.kinds.isdisjoint(("post", "post_foot"))
            self._reader.add(features_of(vision, found, boxes, has_posts), found)
        if vision.viewpoint.mask.exists:
            drop_own_body(vision.viewpoint, found)
        return self._detections
