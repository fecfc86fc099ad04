"""Hartfill's 15 combinations of sources, standing and walking."""

from itertools import combinations

from blackout_gym.evaluation.papers.figures import Trials, error_percentile
from blackout_gym.evaluation.papers.lab import Lab
from blackout_gym.localization.particles.likelihood_fields import SOURCES
from blackout_gym.localization.registry import with_parameters

_STANDS = ("touchline", "striker", "keeper")
_COMBINATIONS = {
    "+".join(used): with_parameters(
        "likelihood-field", {s: "false" for s in SOURCES if s not in used}
    )
    for count in range(1, len(SOURCES) + 1)
    for used in combinations(SOURCES, count)
}
_MEDIAN, _THIRD_QUARTILE = 0.25, 0.5  # the thesis has box plots, and says most are below these


def rerun(lab: Lab) -> None:
    standing, walking = _play(lab, _STANDS), _play(lab, ("walk",))
    median, everything = error_percentile(50), "+".join(SOURCES)
    medians = lab.note("standing: median error (m)", standing, median, dict.fromkeys(_COMBINATIONS))
    title = "walking: {} error (m), published as at most"
    lab.note(title.format("median"), walking, median, dict.fromkeys(_COMBINATIONS, _MEDIAN))
    lab.note(
        title.format("third quartile of"),
        walking,
        error_percentile(75),
        {everything: _THIRD_QUARTILE},
    )
    for name, singles in (
        ("standing", medians[: len(SOURCES)]),
        ("walking", [median(walking[s]) for s in SOURCES]),
    ):
        evidence = ", ".join(
            f"{s} {error:.2f} m" for s, error in zip(SOURCES, singles, strict=True)
        )
        lab.conclude(
            f"Lines are the best single source, {name}", singles[0] == min(singles), evidence
        )


def _play(lab: Lab, scenarios: tuple[str, ...]) -> dict[str, Trials]:
    parts = [lab.play(f"hartfill-{name}", list(_COMBINATIONS.values())) for name in scenarios]
    names = _COMBINATIONS | {"default": "default"}
    return {
        label: [trial for part in parts for trial in part[name]] for label, name in names.items()
    }
