"""A made-up team's detector on the SPL field: the rule book's figures, and a plain pinhole."""

import math

import numpy as np

from blackout_gym.onboard import Features

QUARTER = math.pi / 2
FOCAL, CENTRE = np.array([598.0, 598.5]), np.array([319.5, 239.5])
TILT = 0.25


def both_ends(points):
    return [
        (end * x, side * y) for x, y in points for end in (1, -1) for side in {1, -1 if y else 1}
    ]


def area(depth, half):
    corners = [(4.5, -half), (4.5 - depth, -half), (4.5 - depth, half), (4.5, half)]
    return [end * np.array(corners[at : at + 2]) for at in range(3) for end in (1, -1)]


LINES = [
    *area(4.5, 3),
    *area(1.65, 2),
    *area(0.6, 1.1),
    ((4.5, -3), (4.5, 3)),
    ((-4.5, -3), (-4.5, 3)),
]
EDGES = [((5.2 * s, -3.7 * s), (5.2 * s, 3.7 * s)) for s in (1, -1)]
EDGES += [((5.2 * s, 3.7 * s), (-5.2 * s, 3.7 * s)) for s in (1, -1)]
POSTS, MARKS = both_ends([(4.525, 0.8)]), both_ends([(3.2, 0)])
_QUADRANT = [  # the arms, in quarter turns
    ("L", 4.5, 3, (2, 3)),
    ("L", 2.85, 2, (0, 3)),
    ("L", 3.9, 1.1, (0, 3)),
    ("T", 4.5, 2, (1, 2, 3)),
    ("T", 4.5, 1.1, (1, 2, 3)),
    ("T", 0, 3, (0, 2, 3)),
    ("X", 0, 0.75, (0, 1, 2, 3)),
]
JUNCTIONS = [
    (
        kind,
        (end * x, side * y),
        [(end * math.cos(a * QUARTER), side * math.sin(a * QUARTER)) for a in arms],
    )
    for kind, x, y, arms in _QUADRANT
    for end in ((1, -1) if x else (1,))
    for side in (1, -1)
]


def turned(points, angle):
    cos, sin = math.cos(angle), math.sin(angle)
    return np.reshape(points, (-1, 2)) @ [[cos, sin], [-sin, cos]]


class View:
    """A NAO's top camera, which is 0.059 ahead of the neck and 0.064 above it."""

    def __init__(self, pose, pan, unit, random, range_noise):
        self.pose, self.pan, self.unit = pose, pan, unit
        self.random, self.range_noise = random, range_noise
        self.pitch_error = random.normal(0, 0.003)

    def local(self, points):
        return turned(np.reshape(points, (-1, 2)) - self.pose[:2], -self.pose[2])

    def pixels(self, local):
        ahead, left = turned(local, -self.pan).T
        ahead, up = turned(np.column_stack([ahead, 0 * ahead - 0.459]), TILT).T
        pitch = math.radians(1.2) + self.pitch_error
        ahead, up = turned(np.column_stack([ahead - 0.059, up - 0.064]), pitch).T
        return CENTRE - FOCAL * np.column_stack([left, up]) / np.maximum(ahead, 1e-6)[:, None]

    def shows(self, points):
        local = self.local(points)
        return (abs(self.pixels(local) - CENTRE) < CENTRE).all(axis=1) & (np.hypot(*local.T) < 6)

    def exact(self, points):
        return self.local(points) if self.unit == "m" else self.pixels(self.local(points))

    def report(self, points):
        local = self.local(np.reshape(points, (-1, 2))[self.shows(points)])
        local *= self.random.normal(1, self.range_noise, (len(local), 1))
        if self.unit == "m":
            return local + self.random.normal(0, 0.005, local.shape)
        return self.pixels(local) + self.random.normal(0, 1.5, local.shape)

    def stretches(self, lines):
        dense = [np.linspace(*line, 30) for line in lines]
        return [seen for points in dense if len(seen := points[self.shows(points)]) > 2]

    def junctions(self, has_arms):
        for kind, place, arms in JUNCTIONS:
            for point in self.report([place]):
                steps = self.exact(place + 0.01 * np.array(arms)) - self.exact([place])
                angles = np.arctan2(steps[:, 1], steps[:, 0])
                yield (
                    kind,
                    *point,
                    angles + self.random.normal(0, 0.02, len(arms)) if has_arms else None,
                )

    def features(self, kinds):
        rim = 0.75 * np.column_stack([np.cos(np.arange(25) / 4), np.sin(np.arange(25) / 4)])
        ways = {
            "line_points": lambda: self.random.permutation(
                self.report(np.vstack([rim, *self.stretches(LINES)]))
            ),
            "segments": lambda: [self.report(each[[0, -1]]) for each in self.stretches(LINES)],
            "junctions": lambda: list(self.junctions("directions" in kinds)),
            "circle": lambda: next(iter(self.report([(0, 0)])), None),
            "penalty_marks": lambda: self.report(MARKS),
            "posts": lambda: self.report(POSTS),
            "boundary": lambda: self.report(
                max(self.stretches(EDGES), key=len, default=np.empty((0, 2)))
            ),
        }
        found = {kind: ways[kind]() for kind in kinds if kind in ways}
        return Features(self.unit, range_noise=self.range_noise, **found)


def walk(seed, seconds, rate=10):
    """Time, the true pose, odometry that is 10 % long and veers, and the head's pan."""
    random = np.random.default_rng(seed)
    pose, odometry = random.uniform((-3, -2, -math.pi), (3, 2, math.pi)), np.zeros(3)
    goal = pose[:2]
    for time in np.arange(0, seconds, 1 / rate):
        yield time, pose.copy(), odometry.copy(), 1.2 * math.sin(1.5 * time)
        if math.dist(goal, pose[:2]) < 0.5:
            goal = random.uniform((-3.5, -2.2), (3.5, 2.2))
        bearing = math.atan2(goal[1] - pose[1], goal[0] - pose[0])
        turn = np.clip(math.remainder(bearing - pose[2], math.tau), -0.6, 0.6) / rate
        pose += (*turned((0.2 / rate, 0), pose[2])[0], turn)
        odometry += (*turned((0.22 / rate, 0), odometry[2])[0], turn + 0.003 / rate)


def follow(tracker, kinds, unit, seed, start, seconds=30, range_noise=0.02):
    """Rows of the error, the error up to the mirror, and the confidence up to the mirror."""
    random, rows = np.random.default_rng(seed), []
    for time, pose, odometry, pan in walk(seed, seconds):
        if not rows:
            tracker.reset(start(pose), seed)
        seen = View(pose, pan, unit, random, range_noise).features(kinds)
        belief = tracker.update(
            None, odometry, time, detections=seen, captured=time, head=(pan, TILT)
        )
        errors = [math.dist(belief.pose[:2], side * pose[:2]) for side in (1, -1)]
        rows.append((errors[0], min(errors), belief.confidence_up_to_mirror))
    return np.array(rows)
