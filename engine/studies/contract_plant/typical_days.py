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
    features = _features(wind_pu, pv_pu)
    weight_of_day = {}
    for members in _groups(features, count):
        distances = np.linalg.norm(features[members] - features[members].mean(axis=0), axis=1)
        weight_of_day[int(members[distances.argmin()])] = len(members)
    days = sorted(weight_of_day)
    return np.array(days), np.array([weight_of_day[day] for day in days])


def _features(wind_pu: Floats, pv_pu: Floats) -> Floats:
    """A row for each day. Wind and PV count alike, each as a share of its own mean."""
    wind = wind_pu / (wind_pu.mean() or 1)
    pv = pv_pu / (pv_pu.mean() or 1)
    wind_spread = wind.std(axis=1)
    # A typical day follows itself, so it should end in the wind in which it starts.
    wind_drift = wind[:, -1] - wind[:, 0]
    return np.column_stack(
        [wind.mean(axis=1), pv.mean(axis=1), wind_spread * _SHAPE_WEIGHT, wind_drift * _SHAPE_WEIGHT]
    )


def _groups(features: Floats, count: int) -> list[Integers]:
    if count == 1:
        return [np.arange(len(features))]
    from scipy.cluster.hierarchy import fcluster, ward

    labels = fcluster(ward(features), count, criterion="maxclust")
    return [np.flatnonzero(labels == label) for label in np.unique(labels)]
