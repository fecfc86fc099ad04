"""What an MCAP file of this package says of its run, beside its messages."""

import dataclasses
import json

from blackout_gym.core.errors import InputError
from blackout_gym.evaluation.recording import Manifest
from blackout_gym.fields.spec import Field
from blackout_gym.files.catalog import checked
from blackout_gym.localization.belief import Prior
from blackout_gym.real_robot.bags.bag import Bag
from blackout_gym.robots.spec import Robot

RECORD, KEY = "blackout_gym", "manifest"


class BagManifest(Manifest):
    rendered: bool
    field: Field
    robot: Robot


def make_manifest(
    field: Field, robot: Robot, seed: int, prior: Prior, *, rendered: bool, mirror_possible: bool
) -> BagManifest:
    told = {"seed": seed, "prior": dataclasses.asdict(prior), "mirror_possible": mirror_possible}
    return BagManifest.model_validate(told | {"rendered": rendered, "field": field, "robot": robot})


def manifest_of(bag: Bag) -> BagManifest | None:
    if (text := bag.metadata.get(RECORD, {}).get(KEY)) is None:
        return None
    place = f"{bag.path}, metadata '{RECORD}'"
    try:
        data = json.loads(text)
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{place}: not valid JSON: {error}.") from None
    if not isinstance(data, dict):
        raise InputError(f"{place}: not the manifest of a run.")
    return checked(BagManifest, data, place)
