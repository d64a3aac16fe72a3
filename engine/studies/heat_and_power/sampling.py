"""What the weather might do around a forecast, and a few samples that stand for many."""

import numpy as np

from engine.runtime.arrays import Floats, Integers

_LEAST_CHANCE = 1e-12
"""A chance of exactly 1 would give an infinite wind speed."""


def chances(count: int, hours: int, memory_hours: float, random: np.random.Generator) -> Floats:
    """Uniform from 0 to 1, with a row for each sample. An hour is tied to the one before by a Gaussian copula."""
    from scipy.special import ndtr

    correlation = np.exp(-1 / memory_hours) if memory_hours else 0
    draws = random.standard_normal((count, hours))
    for hour in range(1, hours):
        draws[:, hour] = correlation * draws[:, hour - 1] + np.sqrt(1 - correlation**2) * draws[:, hour]
    return np.asarray(np.clip(ndtr(draws), _LEAST_CHANCE, 1 - _LEAST_CHANCE))


def weibull(mean: Floats, shape: float, chance: Floats) -> Floats:
    """The speed at each quantile `chance` of a Weibull distribution.

    The scale is mean / Γ(1 + 1/shape), which at a shape of 2 is 2 × mean / √π.
    """
    from scipy.special import gamma

    return np.asarray(mean / gamma(1 + 1 / shape) * (-np.log1p(-chance)) ** (1 / shape))


def beta(mean: Floats, concentration: float, chance: Floats) -> Floats:
    """The output at each quantile `chance` of a Beta distribution, as in Wu et al., equation 3.

    α = mean × concentration and β = (1 - mean) × concentration. A mean of 0, or of 1 or more, is certain.
    """
    from scipy.special import betaincinv

    is_uncertain = (mean > 0) & (mean < 1)
    share = np.where(is_uncertain, mean, 0.5)
    return np.where(is_uncertain, betaincinv(share * concentration, (1 - share) * concentration, chance), mean)


def reduced(samples: Floats, count: int) -> tuple[Integers, Floats]:
    """The rows that stand best for all, by fast forward selection, with the probability of those nearest each."""
    from scipy.spatial.distance import cdist

    distances = cdist(samples, samples)
    nearest = np.full(len(samples), np.inf)  # from each sample to those that are chosen
    chosen: list[int] = []
    while len(chosen) < count and nearest.any():
        left_with_each = np.minimum(distances, nearest).sum(axis=1)
        best = int(left_with_each.argmin())
        chosen.append(best)
        nearest = np.minimum(nearest, distances[best])
    stand_ins = distances[chosen].argmin(axis=0)
    return np.array(chosen), np.bincount(stand_ins) / len(samples)
