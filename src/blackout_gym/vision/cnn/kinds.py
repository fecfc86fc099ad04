"""What networks can report, and the names that teams give those things."""

import re
from typing import NamedTuple

CLASSES = ("ball", "robot", "goal")
"""Those that a data set has boxes of, in YOLO's and COCO's form."""
JUNCTIONS = ("junction_l", "junction_t", "junction_x")
KINDS = (*CLASSES, "person", "post_foot", *JUNCTIONS)
PENALTY_MARK, CENTRE_MARK = "penalty_mark", "centre_mark"
SURFACES, MASK_STRIDE = ("carpet", "line", "goal"), 2

_WHOLE_NAMES = {kind.replace("_", ""): kind for kind in KINDS} | {"goalpost": "post"}
_WHOLE_NAMES |= {
    name: f"junction_{letter}"
    for letter in "ltx"
    for word in ("cross", "junction", "intersection", "corner")
    for name in (letter + word, word + letter)
}
_WHOLE_NAMES |= {
    place + word: kind
    for place, kind in (("penalty", PENALTY_MARK), ("center", CENTRE_MARK), ("centre", CENTRE_MARK))
    for word in ("point", "mark", "spot", "cross")
}
_WORDS = {"post": "post", "goalpost": "post", "ball": "ball", "robot": "robot", "goal": "goal"}
_WORDS |= {"opponent": "robot", "nao": "robot", "person": "person", "human": "person"}


class Box(NamedTuple):
    """Its edges are shares of the image's width and height."""

    name: str
    score: float
    left: float
    top: float
    right: float
    bottom: float


def kind_named(name: str) -> str | None:
    """One of `KINDS`, a mark, or `post` for a box round a whole post."""
    words = re.findall("[a-z]+", name.lower())
    return _WHOLE_NAMES.get("".join(words)) or next((_WORDS[w] for w in _WORDS if w in words), None)
