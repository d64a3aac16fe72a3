"""Price-based demand response: a sharper tariff, and the change in demand that it brings.

The change keeps the three limits of Wu et al., equations 25 to 27: on its size, its ramp and its sum.
"""

from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Floats
from engine.studies.heat_and_power.equipment import DemandResponse


class Response(NamedTuple):
    """What customers pay and take in each step, after demand response."""

    price_per_kwh: Floats
    load_kw: Floats


def respond(
    load_kw: Floats, price_per_kwh: Floats, standard_price: float, terms: DemandResponse, step_hours: float
) -> Response:
    """change / demand = own elasticity × the step's price change + cross elasticity × the day's mean one."""
    if not terms.enabled:
        return Response(price_per_kwh, load_kw)
    is_peak = price_per_kwh > standard_price
    is_valley = price_per_kwh < standard_price
    price_change = terms.peak_price_change * is_peak + terms.valley_price_change * is_valley
    share = terms.own_elasticity * price_change + terms.cross_elasticity * price_change.mean()
    change_kw = load_kw * np.clip(share, -terms.max_change_fraction, terms.max_change_fraction)
    if terms.max_ramp_kw_per_hour is not None:
        change_kw = _within_ramp(change_kw, terms.max_ramp_kw_per_hour * step_hours)
    change_kw = _within_total(change_kw, terms.max_net_change_fraction * load_kw.sum())
    return Response(price_per_kwh + np.abs(price_per_kwh) * price_change, load_kw + change_kw)


def _within_ramp(change_kw: Floats, ramp_kw: float) -> Floats:
    """Changes only shrink. Where they turn from up to down, each side takes half the ramp."""
    turns = change_kw[1:] * change_kw[:-1] < 0
    is_beside_a_turn = np.r_[False, turns] | np.r_[turns, False]
    size_kw = np.minimum(np.abs(change_kw), np.where(is_beside_a_turn, ramp_kw / 2, np.inf))
    # No step may be larger than any other step's size plus the ramps between the two.
    slope_kw = ramp_kw * np.arange(len(change_kw))
    from_before_kw = np.minimum.accumulate(size_kw - slope_kw) + slope_kw
    from_after_kw = np.minimum.accumulate((size_kw + slope_kw)[::-1])[::-1] - slope_kw
    shrunk_kw: Floats = np.sign(change_kw) * np.minimum(from_before_kw, from_after_kw)
    return shrunk_kw


def _within_total(change_kw: Floats, most_kw: float) -> Floats:
    """The side that outweighs the other is scaled down."""
    net_kw = change_kw.sum()
    excess_kw = abs(net_kw) - most_kw
    if excess_kw <= 0:
        return change_kw
    outweighs = change_kw * net_kw > 0
    kept_share = 1 - excess_kw / abs(change_kw[outweighs].sum())
    return np.where(outweighs, change_kw * kept_share, change_kw)
