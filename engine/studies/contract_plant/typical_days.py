"""A few real days that stand for all the days of a series."""

import numpy as np

from engine.runtime.arrays import Floats, Integers

_SHAPE_WEIGHT = 0.25
"""A day's energy matters more than its course."""


def typical_days(wind_pu: Floats, pv_pu: Floats, count: int) -> tuple[Integers, Integers]:
    """From a row for each day: the rows of the typical ones, in order, and how many days each stands for.

    Days are grouped by Ward's method, and each group is represented by the day that is nearest to its mean.
    """
    if count >= len(wind_pu):
        return np.arange(len(wind_pu)), np.ones(len(wind_pu), dtype=np.int64)
    wind, pv = (output / (output.mean() or 1) for output in (wind_pu, pv_pu))
    # A typical day follows itself, so it should end in the wind in which it starts.
    shape = [wind.std(axis=1), wind[:, -1] - wind[:, 0]]
    features = np.column_stack([wind.mean(axis=1), pv.mean(axis=1), *np.multiply(shape, _SHAPE_WEIGHT)])
    chosen = {}
    for members in _groups(features, count):
        distances = np.linalg.norm(features[members] - features[members].mean(axis=0), axis=1)
        chosen[int(members[distances.argmin()])] = len(members)
    days, weights = np.array(sorted(chosen.items())).T
    return days, weights


def _groups(features: Floats, count: int) -> list[Integers]:
    if count == 1:
        return [np.arange(len(features))]
    from scipy.cluster.hierarchy import fcluster, ward

    labels = fcluster(ward(features), count, criterion="maxclust")
    return [np.flatnonzero(labels == label) for label in np.unique(labels)]
