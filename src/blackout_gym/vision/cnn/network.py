"""An ONNX object detector: the shipped one, or a team's own in the layout that YOLO exports."""

import logging
import re
from functools import cache
from pathlib import Path
from typing import Any, Self

import numpy as np
from PIL import Image as Pillow

from blackout_gym.core.errors import InputError, quote, suggest
from blackout_gym.core.extras import require
from blackout_gym.core.pixels import Image
from blackout_gym.core.records import Singles
from blackout_gym.files.text import read_bytes
from blackout_gym.vision.cnn.kinds import CLASSES, MASK_STRIDE, SURFACES, Box, kind_named
from blackout_gym.vision.cnn.layouts import rows_of, unsuited

SHIPPED, SHIPPED_PATH = "cnn", Path(__file__).parent / "detector.onnx"
MAX_BYTES, MAX_INPUT_SIDE = 512 * 2**20, 2048

WIDTH = 320
"""To which wider frames are shrunk for a network that `train-detector` made."""

_LEAST_SCORE, _MOST_OVERLAP, _MOST_OF_A_KIND = 0.4, 0.3, 100
_OWN_LEAST_SCORE, _OWN_MULTIPLE = 0.2, 16
_LISTED = 8
_KNOWN = "ball, robot, goal, post, person, penalty and centre marks, and L, T and X crosses"
_INPUT_TYPES = {"tensor(float)": np.float32, "tensor(float16)": np.float16}
_PADDING, _DEFAULT_SIDE = 114, 640


class Network:
    """In: 1 x 3 x H x W, RGB from 0 to 1, or one grey channel. Out: what `rows_of` reads."""

    def __init__(self, name: str) -> None:
        self._path = path = SHIPPED_PATH if name.lower() == SHIPPED else Path(name)
        if not (path.suffix or path.is_file()):
            hint = suggest(name, ("classical", SHIPPED))
            raise InputError(
                f"There is no detector '{name}'. {hint} Or name an ONNX file, or module:Class."
            )
        self._session = _open(path)
        self._source = SHIPPED if path == SHIPPED_PATH else str(path.absolute())
        inputs = self._session.get_inputs()
        shape = inputs[0].shape if len(inputs) == 1 else []
        if len(shape) != 4 or shape[1] not in (1, 3) or inputs[0].type not in _INPUT_TYPES:
            raise InputError(f"{path}: its one input should be 1 x 3 x height x width, of floats.")
        self._input, self._type = inputs[0].name, _INPUT_TYPES[inputs[0].type]
        self._mode = "L" if shape[1] == 1 else "RGB"
        self._notes = notes = self._session.get_modelmeta().custom_metadata_map
        if cause := unsuited(notes):
            raise InputError(f"{path}: {cause}.")
        trained = [*map(int, re.findall(r"[1-9]\d{0,8}", notes.get("imgsz", ""))), _DEFAULT_SIDE]
        sides = zip(shape[2:], (trained * 2)[:2], strict=True)
        self._size = [side if isinstance(side, int) else other for side, other in sides][::-1]
        if max(self._size) > MAX_INPUT_SIDE:
            raise InputError(f"{path}: its input is beyond the limit of {MAX_INPUT_SIDE} a side.")
        self.is_own = notes.get("format") == "2" and "masks" in notes
        """Whether `train-detector` made it, so that it takes any size."""
        self.has_masks = self.is_own and notes["masks"].split() == list(SURFACES)
        listed = notes.get("names", "")
        names = re.findall(r"""['"]([^'"]*)['"]\s*[,}\]]""", listed) or CLASSES
        self._names = [kind_named(name) for name in names]
        self.kinds = set(self._names)
        if not any(self._names):
            raise InputError(f"{path}: none of its classes is known. Vision knows {_KNOWN}.")
        if ignored := [name for name in names if not kind_named(name)]:
            _tell_of_ignored(path, tuple(ignored))
        self.boxes(np.zeros((8, 8, 3), np.uint8))

    def __str__(self) -> str:
        return self._source

    def __reduce__(self) -> tuple[Any, ...]:
        return Network, (self._source,)

    def __deepcopy__(self, memo: object) -> Self:
        """It keeps nothing from one frame to the next."""
        return self

    def boxes(self, image: Image) -> list[Box]:
        """The likeliest first."""
        return self.run(image)[0]

    def run(self, image: Image) -> tuple[list[Box], Singles | None]:
        """The boxes, and masks of the `SURFACES` over the whole image if it has them."""
        batch, (left, top), (width, height) = (_padded if self.is_own else self._letterbox)(image)
        try:
            outputs = self._session.run(None, {self._input: batch})
        except Exception as error:  # onnxruntime has many of its own
            raise InputError(f"{self._path}: cannot be run: {_first_line(error)}") from None
        rows = self._rows(
            np.asarray(outputs[0], np.float32), _OWN_LEAST_SCORE if self.is_own else _LEAST_SCORE
        )
        rows = rows[np.isfinite(rows).all(axis=1)].astype(float)
        rows[:, :4] = np.clip((rows[:, :4] - (left, top) * 2) / ((width, height) * 2), 0, 1)
        rows = rows[np.argsort(-rows[:, 4])]
        kept: list[Box] = []
        for kind in np.unique(rows[:, 5]).tolist():  # one by one, so that no crowd hides the ball
            if name := 0 <= kind < len(self._names) and self._names[int(kind)]:
                for *edges, score, _ in rows[rows[:, 5] == kind][:_MOST_OF_A_KIND].tolist():
                    box = Box(name, score, *edges)
                    if all(old.name != name or overlap(old, box) < _MOST_OVERLAP for old in kept):
                        kept.append(box)
        kept.sort(key=lambda box: -box.score)
        if not self.has_masks:
            return kept, None
        return kept, np.ascontiguousarray(
            outputs[1][0, :, : height // MASK_STRIDE, : width // MASK_STRIDE]
        )

    def _letterbox(self, image: Image) -> tuple[Any, tuple[int, int], tuple[int, int]]:
        """The input, and the image's corner and size in it."""
        (width, height), picture = self._size, Pillow.fromarray(image)
        scale = min(width / picture.width, height / picture.height)
        size = max(round(picture.width * scale), 1), max(round(picture.height * scale), 1)
        corner = (width - size[0]) // 2, (height - size[1]) // 2
        canvas = Pillow.new("RGB", (width, height), (_PADDING,) * 3)
        canvas.paste(shrunk(picture, size), corner)
        planes = np.atleast_3d(np.asarray(canvas.convert(self._mode))).transpose(2, 0, 1)
        return (planes[None] / np.float32(255)).astype(self._type, copy=False), corner, size

    def _rows(self, output: Any, least_score: float) -> Any:
        """Of left, top, right, bottom, score and class."""
        classes = len(self._names)
        if (rows := rows_of(output, classes, self._notes, least_score)) is None:
            raise InputError(
                f"{self._path}: its output is {output.shape}, not 1 x {4 + classes} x N, "
                f"1 x N x {5 + classes} or 1 x N x 6."
            )
        return rows


@cache
def _tell_of_ignored(path: Path, names: tuple[str, ...]) -> None:
    listed = ", ".join(map(quote, names[:_LISTED])) + (
        f" and {len(names) - _LISTED} more" if names[_LISTED:] else ""
    )
    logging.getLogger(__name__).warning(
        "%s: ignoring the classes %s. Vision knows %s.", path, listed, _KNOWN
    )


def _padded(image: Image) -> tuple[Any, tuple[int, int], tuple[int, int]]:
    """As `_letterbox`, for a network whose sides need only be multiples of its stride."""
    picture = Pillow.fromarray(image)
    scale = min(WIDTH / picture.width, 2 * WIDTH / picture.height, 1.0)
    width, height = (
        max(round(side * scale / MASK_STRIDE), 1) * MASK_STRIDE for side in picture.size
    )
    planes = np.asarray(shrunk(picture, (width, height))).transpose(2, 0, 1)
    if width % _OWN_MULTIPLE or height % _OWN_MULTIPLE:
        planes = np.pad(
            planes, ((0, 0), (0, -height % _OWN_MULTIPLE), (0, -width % _OWN_MULTIPLE)), "edge"
        )
    return np.ascontiguousarray(planes)[None] * np.float32(1 / 255), (0, 0), (width, height)


def shrunk(picture: Pillow.Image, size: tuple[int, int]) -> Pillow.Image:
    if picture.size == (2 * size[0], 2 * size[1]):  # several times faster
        return picture.reduce(2)
    return picture.resize(size, Pillow.Resampling.BILINEAR)


def overlap(one: Box, other: Box) -> float:
    """Intersection over union."""
    width = max(min(one.right, other.right) - max(one.left, other.left), 0.0)
    shared = width * max(min(one.bottom, other.bottom) - max(one.top, other.top), 0.0)
    areas = sum((box.right - box.left) * (box.bottom - box.top) for box in (one, other))
    return shared / max(areas - shared, 1e-12)


def _open(path: Path) -> Any:
    require("cnn")
    import onnxruntime

    data, options = read_bytes(path, MAX_BYTES), onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 4
    try:
        return onnxruntime.InferenceSession(data, options, providers=["CPUExecutionProvider"])
    except Exception as error:
        raise InputError(f"{path}: not a whole ONNX model: {_first_line(error)}") from None


def _first_line(error: Exception) -> str:
    return str(error).partition("\n")[0]
