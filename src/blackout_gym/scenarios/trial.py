"""Making a trial's record, starting a trial, and what its robots are told then."""

from blackout_gym.core.compiled import inline, separate
from blackout_gym.core.compiled.intrinsics import numbers_of
from blackout_gym.core.geometry import as_triple
from blackout_gym.scenarios.placement import draw_layout
from blackout_gym.scenarios.referee import start_refereeing
from blackout_gym.scenarios.rules import rules_record
from blackout_gym.scenarios.setup import Setup
from blackout_gym.scenarios.state import (
    TOLD_HALF,
    TOLD_POSE,
    TOLD_SEED,
    RewardTerms,
    Spots,
    TrialState,
)
from blackout_gym.scenarios.true_field import follow_true_field, keep_obstacles_inside
from blackout_gym.sim.arena import arena_record
from blackout_gym.sim.conditions import draw_conditions


def trial_record(setup: Setup, *, has_target: bool, shuns_areas: bool) -> TrialState:
    scenario = setup.scenario
    arena = arena_record(setup.field, setup.robot, scenario.robot_count)
    trial = TrialState(rules=rules_record(setup), arena=arena)
    trial.rules.has_target, trial.rules.shuns_areas = has_target, shuns_areas
    trial.rewards.weights = RewardTerms(**scenario.rewards.model_dump())
    return trial


@separate
def start_trial(trial: TrialState, spots: Spots, seed: int) -> None:
    trial.seed, trial.log.count, trial.rules.spots = seed, 0, spots
    rules, lineup = trial.rules, trial.layout.lineup
    lineup.conditions = rules.conditions.fixed
    if lineup.conditions.is_laid_roughly:
        draw_conditions(lineup.conditions, rules.conditions, seed)
        follow_true_field(rules, lineup.conditions)
    draw_layout(trial.layout, rules, seed)
    if lineup.conditions.is_laid_roughly:
        keep_obstacles_inside(rules, lineup)
    start_refereeing(trial)
    clear_rewards(trial)


@inline
def clear_rewards(trial: TrialState) -> None:
    trial.rewards.total = 0.0
    numbers_of(trial.rewards.paid)[:] = 0.0


@inline
def told_start(trial: TrialState, robot: int) -> tuple[bool, float, float, float, bool, float, int]:
    """Whether it is told a place, with x, y and radius; a heading, with its value; the half."""
    told, (x, y, heading) = trial.rules.told, as_triple(trial.layout.lineup.starts[robot])
    if told == TOLD_POSE:
        return True, float(x), float(y), 0.0, True, float(heading), 0
    if told == TOLD_SEED:
        seed = trial.layout.seeds[robot]
        return True, float(seed[0]), float(seed[1]), trial.rules.seed_radius, False, 0.0, 0
    return False, 0.0, 0.0, 0.0, False, 0.0, (1 if x > 0.0 else -1) if told == TOLD_HALF else 0
