"""How large the field really is.

Most fields are within 1 % of their file, and a few are far off. The filter works with one Gaussian
for that. What it has found is weighed over narrower and wider cases when a pose is reported.
"""

import math

from blackout_gym.core.compiled import kernel
from blackout_gym.core.geometry import Point
from blackout_gym.fields.spec import Field

# Each case's deviation as a multiple of the filter's, and its probability.
_CASES = ((0.04, 0.35), (0.5, 0.5), (2.0, 0.15))
_UNKNOWABLE = 0.25  # of that deviation: errors of the lens that no frame averages out
_LEAST_DEVIATION = 1e-4


def growth_variances(field: Field) -> Point:
    x, y = (field.size_error * size / 2 + _LEAST_DEVIATION for size in (field.length, field.width))
    return x * x, y * y


@kernel
def likeliest_growth(mean: float, variance: float, prior: float) -> Point:
    """From the filter's mean and variance, which began at ``prior``, to those over all cases."""
    learned = max(1.0 / variance - 1.0 / prior, 1e-3 / prior)
    measured, noise = mean / (variance * learned), 1.0 / learned + _UNKNOWABLE**2 * prior
    least_miss = measured**2 / (_CASES[-1][0] ** 2 * prior + noise)
    total = first = second = 0.0
    for share, probability in _CASES:
        spread = share * share * prior
        gain, miss = spread / (spread + noise), measured**2 / (spread + noise)
        weight = probability * math.exp((least_miss - miss) / 2) / math.sqrt(spread + noise)
        total, first = total + weight, first + weight * gain * measured
        second += weight * (gain * noise + (gain * measured) ** 2)
    return first / total, second / total - (first / total) ** 2
