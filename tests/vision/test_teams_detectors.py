"""A team's detector class, its YOLO model, and its greyscale camera."""

import csv
import json
import math

import numpy as np
import onnx
import pytest
from onnx import TensorProto, helper, numpy_helper
from PIL import Image

from blackout_gym import InputError
from blackout_gym.onboard import Tracker

CARPET = np.full((480, 640, 3), (60, 140, 80), np.uint8)
NAMES = ("Ball", "Goalpost", "Person", "Opponent", "LCross", "TCross", "XCross", "PenaltyPoint")
# A class, and a box's centre and size in a 320 x 320 input, where the frame starts at row 40.
BOXES = [(0, 100, 220, 10, 10), (1, 200, 140, 8, 80), (5, 160, 240, 20, 8), (7, 50, 200, 8, 4)]
DETECTOR = """
    from blackout_gym.onboard import Features

    class Mine:
        def __init__(self, field, robot):
            self.name = field.name

        def detect(self, image):
            rows, columns = (image[..., 0] > 200).nonzero()
            return {}
"""


def test_a_detector_class_replaces_the_built_in_one(users_module, blackout, tmp_path):
    name = users_module(DETECTOR.format('Features("px", line_points=list(zip(columns, rows)))'))
    small = CARPET[::2, ::2].copy()
    small[200, 160] = 255
    tracker = Tracker(detector=f"{name}:Mine")
    tracker.update(small, (0, 0, 0), 0)
    (point,) = tracker.detections.lines
    below = math.radians(16.7) + math.atan((400.5 - 239.76) / 642.54)
    assert point["x"] == pytest.approx(0.09 + 0.17 / math.tan(below), abs=1e-3)
    Image.fromarray(small).save(tmp_path / "frame.png")
    output = blackout("see", "frame.png", "--detector", f"{name}:Mine", "--json")[1]
    assert json.loads(output)["images"][0]["line_px"] == [[160, 200]]


@pytest.mark.parametrize(
    ("returned", "words"),
    [("rows", "Mine': Detections are a Features"), ("1 / 0", "line 10: crashed")],
)
def test_a_faulty_detector_class_is_explained(users_module, blackout, tmp_path, returned, words):
    Image.fromarray(CARPET).save(tmp_path / "frame.png")
    name = users_module(DETECTOR.format(returned))
    options = ("--trials", 1, "--set", "time_limit=1", "--detector", f"{name}:Mine")
    status, _, error = blackout("run", "tracking", *options)
    assert (status, words in " ".join(error.split())) == (2, True)


def raw(extra=0):
    table = np.zeros((2100, 4 + len(NAMES) + extra), np.float32)
    table[:, 4 + len(NAMES) :] = 5
    for row, (kind, *box) in enumerate(BOXES):
        table[row, :4], table[row, 4 + kind] = box, 0.9
    return table


def final(extra=0):
    rows = [(u - w / 2, v - h / 2, u + w / 2, v + h / 2, 0.9, k) for k, u, v, w, h in BOXES]
    return np.pad(rows, ((0, 296), (0, extra)))


def write_model(path, table, notes, shape=(1, 3, 320, 320), kind=TensorProto.FLOAT):
    output = numpy_helper.from_array(table[None].astype(helper.tensor_dtype_to_np_dtype(kind)))
    graph = helper.make_graph(
        [helper.make_node("Constant", [], ["output0"], value=output)],
        "team",
        [helper.make_tensor_value_info("images", kind, shape)],
        [helper.make_tensor_value_info("output0", kind, output.dims)],
    )
    model = helper.make_model(graph, ir_version=8, opset_imports=[helper.make_opsetid("", 17)])
    notes = {"stride": 32, "names": dict(enumerate(NAMES)), **notes}
    helper.set_model_props(model, {key: str(value) for key, value in notes.items()})
    onnx.save(model, path)
    return path


DETECT = {"task": "detect", "imgsz": [320, 320]}
EXPORTS = {
    "detect": (raw().T, DETECT),
    "half": (raw().T, DETECT, (1, 3, 320, 320), TensorProto.FLOAT16),
    "dynamic": (raw().T, DETECT, ("batch", 3, "height", "width")),
    "grey": (raw().T, DETECT, (1, 1, 320, 320)),
    "segment": (raw(32).T, {"task": "segment"}),
    "end to end": (final(), {**DETECT, "end2end": True}),
    "segment with nms": (final(32), {"task": "segment", "args": {"nms": True}}),
    "yolov5": (np.insert(raw(), 4, 0.9, axis=1), {}),
}


@pytest.mark.parametrize("export", EXPORTS)
def test_yolos_exports_are_read(tmp_path, export, caplog):
    tracker = Tracker("spl", "nao", detector=write_model(tmp_path / "a.onnx", *EXPORTS[export]))
    tracker.update(CARPET, (0, 0, 0), 0)
    found = tracker.detections
    assert (found.ball["u"], found.ball["v"]) == (199.5, 359.5)
    assert found.posts[["u", "v"]].tolist() == [(399.5, 279.5)]
    ahead = 0.059 + 0.523 / math.tan(math.radians(1.2) + math.atan(160 / 598.5))
    assert [each[:2] for each in found.junctions] == [("T", pytest.approx(ahead, abs=1e-3))]
    assert "ignoring" not in caplog.text


@pytest.mark.parametrize("notes", [{"task": "obb"}, {"task": "detect", "head": "RTDETRDecoder"}])
def test_a_model_without_upright_boxes_in_pixels_is_refused(tmp_path, notes):
    with pytest.raises(InputError, match=r"a\.onnx: it.*(obb|RT-DETR)"):
        Tracker(detector=write_model(tmp_path / "a.onnx", final(), notes))


def test_real_frames_without_their_colour_still_show_lines_and_posts(halls):
    """Most of what the colour frames show, and at the same places."""
    found = {"lines": [], "posts": []}
    rows = csv.DictReader((halls / "cameras.csv").read_text().splitlines())
    tracker = Tracker("spl", "nao", looks_for_ball=False)
    for row in [row for row in rows if row["file"].startswith("sports-hall")][::2]:
        head, seen = (0, math.radians(float(row["pitch_deg"]) - 1.2)), []
        for mode in ("RGB", "L"):
            tracker.reset()
            with Image.open(halls / row["file"]) as image:
                tracker.update(np.asarray(image.convert(mode)), (0, 0, 0), 0, head=head)
            seen.append({kind: getattr(tracker.detections, kind) for kind in found})
        for kind, hits in found.items():
            grey = seen[1][kind]
            hits += [
                (np.hypot(grey["u"] - p["u"], grey["v"] - p["v"]) < 8).any() for p in seen[0][kind]
            ]
    print({kind: (len(hits), np.mean(hits)) for kind, hits in found.items()})
    assert np.mean(found["lines"]) > 0.7
    assert np.mean(found["posts"]) > 0.4
