"""The reward: named terms, weighted by the scenario."""

import math

from blackout_gym.compiled import Record, kernel, new_record, record_type
from blackout_gym.scenarios.claims import judge_belief
from blackout_gym.scenarios.endings import IN_KEEP_OUT, WRONG_CLAIM
from blackout_gym.scenarios.rules import LOCALIZE
from blackout_gym.scenarios.spec import Rewards
from blackout_gym.sim.timing import STEP

TERMS = tuple(Rewards.model_fields)
_SCORE, _PROGRESS, _POSITION_ERROR, _TIME, _WRONG_CLAIM, _KEEP_OUT = range(len(TERMS))
REWARD = record_type(weights=(float, len(TERMS)), terms=(float, len(TERMS)))


def reward_record(rewards: Rewards) -> Record:
    return new_record(REWARD, weights=[getattr(rewards, term) for term in TERMS])


@kernel
def weigh_step(reward: Record, trial: Record, arena: Record, belief: Record) -> tuple[float, int]:
    """Fills in the weighted terms. Returns their sum, and the trial's ending."""
    if trial.rules.task == LOCALIZE:
        judge_belief(trial, arena.robots[0], belief)
    terms, (x, y), true = reward.terms, (belief.pose[0], belief.pose[1]), arena.robots[0].pose
    error = math.hypot(x - true[0], y - true[1])
    if trial.draw.mirror_possible:
        error = min(error, math.hypot(x + true[0], y + true[1]))
    terms[_SCORE], terms[_PROGRESS] = trial.referee.score_gain, trial.referee.progress
    terms[_POSITION_ERROR], terms[_TIME] = -STEP * error, -STEP
    terms[_WRONG_CLAIM] = -1.0 if trial.referee.ending == WRONG_CLAIM else 0.0
    terms[_KEEP_OUT] = -1.0 if trial.referee.ending == IN_KEEP_OUT else 0.0
    total = 0.0
    for term in range(len(terms)):
        terms[term] *= reward.weights[term]
        total += terms[term]
    return total, trial.referee.ending
