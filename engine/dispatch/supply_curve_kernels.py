"""The supply curve of stored energy: a list of offers, the cheapest first. `price_aware` explains its use.

The list lies in the middle of a longer array, so that it can grow and shrink at both ends.

Self-discharge makes every offer smaller and dearer in each step. So that none has to be touched, offers are written
in nominal kWh: those of the step in which the list was last rebased. `retained` is the share that self-discharge
has left since then, so a nominal kWh is `retained` real ones.

Indices are unsigned in the loops, which spares each use a check for a negative index.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit

from engine.dispatch.merit_order_kernels import inlined
from engine.dispatch.step_cost_kernels import MOST_PIECES, StepCost
from engine.runtime.arrays import Floats, Records

OFFER = np.dtype(
    [
        ("price", float),  # of a nominal kWh
        ("length", float),  # in nominal kWh
        ("step", np.uint64),  # the one that made the offer
        ("retained", float),  # in that step, which turns the length back into its real kWh
    ],
    align=True,
)

_SPARE_PLACES = 512
"""At each end of the list. More would mean rarer rebasing, but a longer array."""
_LEAST_RETAINED = 1e-30
"""Below it the list is rebased, long before nominal amounts could overflow."""
_ONE = np.uint64(1)


class SupplyCurve(NamedTuple):
    """The list is `offers[first:end]`."""

    first: int
    end: int
    length: float
    """Of all its offers, in nominal kWh."""
    cost: float
    """Of all steps so far, if no more offers are accepted."""


@njit(error_model="numpy")
def rebased(offers: Records, curve: SupplyCurve, retained: float) -> tuple[Records, SupplyCurve]:
    """The list in the middle of a new array and in real kWh, so that `retained` starts from 1 again."""
    count = curve.end - curve.first
    first = _SPARE_PLACES + count
    moved = np.empty(first + count + first, OFFER)
    nominal_per_kwh = 1 / retained
    end = first
    length = 0.0
    for at in range(curve.first, curve.end):
        offer = offers[at]
        if offer.length > 0:
            moved[end].price = offer.price * nominal_per_kwh
            moved[end].length = offer.length * retained
            moved[end].step = offer.step
            moved[end].retained = offer.retained * nominal_per_kwh
            length += moved[end].length
            end += 1
    return moved, SupplyCurve(first, end, length, curve.cost)


@inlined
def needs_rebasing(offers: Records, curve: SupplyCurve, retained: float) -> bool:
    """Whether one more step might run out of places, or of the range of floats."""
    spare_places = min(curve.first, len(offers) - curve.end)
    return spare_places <= MOST_PIECES or retained <= _LEAST_RETAINED


@inlined
def add_step(
    offers: Records, curve: SupplyCurve, t: int, step_cost: StepCost, pieces: Records, retained: float
) -> SupplyCurve:
    """Step `t` discharges as far as it can, and each piece of its cost becomes an offer."""
    nominal_per_kwh = 1 / retained
    first = curve.first
    end = curve.end
    length = curve.length
    for piece in range(step_cost.piece_count):
        price = pieces[piece].price * retained

        # A place is made by shifting the offers between it and the nearer end of the list.
        if first < end and price < offers[np.uint64((first + end) >> 1)].price:
            first -= 1
            at = np.uint64(first)
            while offers[at + _ONE].price <= price:
                _copy(offers[at + _ONE], offers[at])
                at += _ONE
        else:
            at = np.uint64(end)
            end += 1
            while at > np.uint64(first) and offers[at - _ONE].price > price:
                _copy(offers[at - _ONE], offers[at])
                at -= _ONE

        offer = offers[at]
        offer.price = price
        offer.length = pieces[piece].length_kwh * nominal_per_kwh
        offer.step = t
        offer.retained = retained
        length += offer.length
    return SupplyCurve(first, end, length, curve.cost + step_cost.cost_at_least_change)


@inlined
def accept_cheapest(
    offers: Records, curve: SupplyCurve, wanted: float, changes_kwh: Floats
) -> tuple[SupplyCurve, float]:
    """Books `wanted` nominal kWh in the steps that offered them. Also returns the highest price that it paid."""
    first = curve.first
    length = curve.length
    cost = curve.cost
    price = -np.inf
    while wanted > 0 and first < curve.end:
        offer = offers[np.uint64(first)]
        accepted = min(wanted, offer.length)
        price = offer.price
        changes_kwh[offer.step] += accepted * offer.retained
        cost += accepted * price
        offer.length -= accepted
        wanted -= accepted
        length -= accepted
        first += int(offer.length <= 0)
    return SupplyCurve(first, curve.end, length, cost), price


@inlined
def drop_dearest(offers: Records, curve: SupplyCurve, room: float) -> tuple[SupplyCurve, float]:
    """Shortens the list to `room` nominal kWh. Also returns the lowest price that it turned down."""
    end = curve.end
    length = curve.length
    too_much = length - room
    price = np.inf
    while too_much > 0 and curve.first < end:
        offer = offers[np.uint64(end - 1)]
        dropped = min(too_much, offer.length)
        price = offer.price
        offer.length -= dropped
        too_much -= dropped
        length -= dropped
        end -= int(offer.length <= 0)
    return SupplyCurve(curve.first, end, length, curve.cost), price


@njit(error_model="numpy")
def close_offers(
    offers: Records, curve: SupplyCurve, below_kwh: float, retained: float, changes_kwh: Floats
) -> SupplyCurve:
    """Empties the offers that are shorter than `below_kwh`. Those with a negative price earn, so are accepted."""
    length = curve.length
    cost = 0.0
    for at in range(curve.first, curve.end):
        offer = offers[at]
        if offer.length * retained < below_kwh:
            if offer.price < 0:
                changes_kwh[offer.step] += offer.length * offer.retained
                cost += offer.length * offer.price
            length -= offer.length
            offer.length = 0.0
    return SupplyCurve(curve.first, curve.end, length, curve.cost + cost)


@inlined
def _copy(source: Any, target: Any) -> None:
    target.price = source.price
    target.length = source.length
    target.step = source.step
    target.retained = source.retained
