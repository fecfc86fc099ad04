"""The file that says which of a log's columns hold what, and in which units."""

from pathlib import Path
from typing import Annotated, Literal

from blackout_gym.files.catalog import Catalog
from blackout_gym.files.schema import AnyCase, FileFormat, Number, Section, within

_Angle = Annotated[Literal["rad", "deg"], AnyCase]


class PoseColumns(Section):
    x: str
    y: str
    heading: str
    length_unit: Annotated[Literal["m", "cm", "mm"], AnyCase] = "m"
    angle_unit: _Angle = "rad"

    @property
    def names(self) -> list[str]:
        return [self.x, self.y, self.heading]


class OdometryColumns(PoseColumns):
    kind: Annotated[Literal["pose", "step", "velocity"], AnyCase] = "pose"
    """Steps and velocities are in the robot's frame, and of the time since the row before."""
    on_field: bool = False
    """Whether the poses are the field's, and not counted from an origin of their own."""


class TruthColumns(PoseColumns):
    when: Annotated[Literal["row", "frame"], AnyCase] = "row"
    """At the row's time, or at its frame's, which is earlier by the camera's latency."""
    spoilt_first_heading: bool = False


class TimeColumn(Section):
    column: str
    unit: Annotated[Literal["s", "ms", "us", "ns"], AnyCase] = "s"
    captured: str | None = None
    """When the row's image was taken, on the same clock."""


class SensorColumns(Section):
    """What `Tracker.update` takes beside odometry. Each is 0 without a column."""

    pan: str | None = None
    head_tilt: str | None = None
    pitch: str | None = None
    roll: str | None = None
    tilt: str | None = None
    lift: str | None = None
    slip: str | None = None
    penalized: str | None = None
    told_half: str | None = None
    angle_unit: _Angle = "rad"


SENSORS = tuple(name for name in SensorColumns.model_fields if name != "angle_unit")
ANGLE_SENSORS = ("pan", "head_tilt", "pitch", "roll", "tilt")


class Columns(FileFormat):
    odometry: OdometryColumns
    truth: TruthColumns | None = None
    time: TimeColumn | None = None
    rate: Number = within(0.1, 1000, 30.0)
    """Rows a second, if there is no time."""
    frame: str | None = None
    """The number in the name of the row's image."""
    sensors: SensorColumns = SensorColumns()


COLUMNS = Catalog("columns", Columns, Path(__file__).parent / "builtin")
