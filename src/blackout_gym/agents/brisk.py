"""A script for `navigate`, which weighs its doubt against its room and the time left."""

import math
from dataclasses import dataclass

from blackout_gym.agents.cautious import way_past_keep_outs
from blackout_gym.agents.moves import (
    bearing_of,
    drive_to,
    speed_to_stop_in,
    turn_in_place,
    turn_toward,
)
from blackout_gym.agents.scripted import Scripted
from blackout_gym.agents.senses import Senses
from blackout_gym.core.geometry import Point, Pose, clamp

_NEAR, _WIDEST_MARGIN, _AMPLE_ROOM = 0.1, 0.25, 1.0


@dataclass(frozen=True)
class Tuning:
    """Chosen on seeds from 1000. Metres, radians and seconds."""

    top_speed: float = 1.6
    speed_beside: float = 0.8
    """Right beside a keep-out area; each metre of room adds `speed_per_room`."""
    speed_per_room: float = 1.5
    speed_unseen: float = 1.5
    """While it does not face its way."""
    braking: float = 1.5
    buffer: float = 0.2
    push: float = 2.0
    """If it could not stop that far from an area, it backs off by so many times the excess."""
    gap: float = 0.25
    margin_spreads: float = 0.4
    """How many times its spread it adds to that gap."""
    heeded: float = 2.6
    look_rate: float = 3.2
    turn_rate: float = 4.2
    swerve: float = 1.8
    """The most that its speed times its turn rate may be."""
    confidence: float = 0.72
    spread: float = 0.24
    """Up to which it drives, right beside a keep-out area."""
    boldness: float = 1.0
    """Each metre of room allows that much more spread, as a share, and asks less confidence."""
    rivalry: float = 0.2
    """The chance of other poses from which it stops to look."""
    claim: float = 0.24
    """It declares when its distance, with `claim_spreads` times its spread, is less."""
    claim_spreads: float = 2.8
    claim_confidence: float = 0.97
    claim_distance: float = 0.075
    """And never from further off."""
    run_on: float = 1.0
    """It aims past the target by so many times what it has to spare for declaring."""
    patience: float = 0.6
    """The share of the time after which it asks for less and less."""


class Brisk(Scripted):
    """As `cautious`, but bolder in the open, and less and less particular as the time runs out."""

    tasks = ("navigate",)
    tuning = Tuning()

    def start(self, senses: Senses) -> Pose:
        tuning, spread = self.tuning, senses.position_spread
        care = clamp(senses.time_left / (1.0 - tuning.patience), 0.0, 1.0) ** 2
        gaps = [math.hypot(*centre) - radius for centre, radius in senses.keep_outs]
        room = clamp(min(gaps, default=math.inf) - self.robot.body.radius, 0.0, _AMPLE_ROOM)
        wariness = care / (1.0 + tuning.boldness * room)
        is_torn = care * sum(chance for _, chance in senses.rivals) > tuning.rivalry
        is_vague = senses.confidence < tuning.confidence * wariness
        if is_torn or is_vague or spread * wariness > tuning.spread:
            return turn_in_place(tuning.look_rate)
        distance = math.hypot(*senses.target)
        spare = tuning.claim - care * tuning.claim_spreads * spread
        is_there = distance < min(spare, tuning.claim_distance)
        self.declares = is_there and senses.confidence > care * tuning.claim_confidence
        margin = min(tuning.margin_spreads * spread, _WIDEST_MARGIN)
        way, _ = way_past_keep_outs(self, senses, tuning.gap + margin, tuning.heeded)
        speed = tuning.top_speed if abs(bearing_of(way)) < 0.9 else tuning.speed_unseen
        swerve = tuning.swerve / max(math.hypot(*senses.velocity[:2]), 1e-3)
        turn = turn_toward(bearing_of(way), min(tuning.turn_rate, swerve))
        if distance < _NEAR:  # but not sure enough of it: more views will tell
            turn = tuning.look_rate / 2
        stretch = 1.0 + tuning.run_on * max(spare, 0.0) / max(distance, _NEAR)
        aim = stretch * way[0], stretch * way[1]
        forward, left, _ = drive_to(aim, turn, speed, tuning.braking)
        return (*self._braked(senses, (forward, left), margin * care), turn)

    def _braked(self, senses: Senses, velocity: Point, margin: float) -> Point:
        """Slow enough to swerve or stop before each keep-out area."""
        share, speed, back = 1.0, math.hypot(*velocity), (0.0, 0.0)
        for (x, y), radius in senses.keep_outs:
            distance = math.hypot(x, y)
            room = max(distance - radius - self.robot.body.radius - margin, 0.0)
            if (closing := (velocity[0] * x + velocity[1] * y) / distance) > 0:
                share = min(share, speed_to_stop_in(room, self.tuning.braking) / closing)
                allowed = self.tuning.speed_beside + self.tuning.speed_per_room * room
                share = min(share, allowed / speed)
            # It goes by its true speed too, since the wheels lag behind what they are told.
            nearing = (senses.velocity[0] * x + senses.velocity[1] * y) / distance
            excess = max(
                nearing - speed_to_stop_in(room - self.tuning.buffer, self.tuning.braking), 0.0
            )
            push = self.tuning.push * excess / distance
            back = back[0] + push * x, back[1] + push * y
        return share * velocity[0] - back[0], share * velocity[1] - back[1]
