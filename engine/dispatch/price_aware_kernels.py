"""The compiled kernels of price-aware dispatch. `price_aware` explains the method."""

from typing import TYPE_CHECKING

import numpy as np
from numba import njit

from engine.dispatch.parameters import StepParameters
from engine.runtime.arrays import Floats
from engine.runtime.compiling import kernel

if TYPE_CHECKING:
    from engine.dispatch.price_aware import Market

_Four = tuple[float, float, float, float]
_Step = tuple[float, float, float, float, float, float, float]
"""Load, renewable output, the three prices, and the most import and export."""

_SLOPE, _LENGTH, _STEP, _KWH = range(4)
"""The columns of a segment. The last turns its length back into kWh of the step that it came from."""
_ONE = np.uint64(1)
"""Unsigned places spare every use a check for a negative index."""
_FADED = 1e-30
_MOST_CORNERS = 16

_inlined = njit(forceinline=True, error_model="numpy")  # by LLVM, which is many times quicker at it than numba


@_inlined
def _step(t: int, load_kw: Floats, output_kw: Floats, market: "Market", parameters: StepParameters) -> _Step:
    import_kw = parameters.import_limit_kw if market.grid_charging else min(parameters.import_limit_kw, load_kw[t])
    prices = market.buy_per_kwh[t], market.sell_per_kwh[t], market.outage_per_kwh
    return load_kw[t], output_kw[t], *prices, import_kw, parameters.export_limit_kw


@_inlined
def _one_way(step: _Step, is_buying: bool) -> _Step:
    load_kw, output_kw, buy, sell, outage, import_kw, export_kw = step
    return load_kw, output_kw, buy, sell, outage, import_kw * is_buying, export_kw * (not is_buying)


@_inlined
def _merit_order(step: _Step) -> _Four:
    """How much is cheaper than each source: renewables, exports forgone, imports, and load that is shed."""
    load_kw, output_kw, buy, sell, outage, import_kw, export_kw = step
    return (
        export_kw * (sell < 0) + import_kw * (buy < 0),
        output_kw * (sell >= 0) + import_kw * (buy < sell) + load_kw * (outage < sell),
        output_kw * (buy >= 0) + export_kw * (sell <= buy) + load_kw * (outage < buy),
        output_kw + export_kw * (sell <= outage) + import_kw * (buy <= outage),
    )


@_inlined
def _flows(step: _Step, battery_kw: float) -> _Four:
    """The cheapest use of renewables, export, import and shedding while the battery takes so much."""
    load_kw, output_kw, _, _, _, import_kw, export_kw = step
    before = _merit_order(step)
    wanted_kw = load_kw + battery_kw + export_kw
    return (
        min(max(wanted_kw - before[0], 0.0), output_kw),
        export_kw - min(max(wanted_kw - before[1], 0.0), export_kw),
        min(max(wanted_kw - before[2], 0.0), import_kw),
        min(max(wanted_kw - before[3], 0.0), load_kw),
    )


@_inlined
def _cost(step: _Step, flows: _Four) -> float:
    return step[2] * flows[2] - step[3] * flows[1] + step[4] * flows[3]


@_inlined
def _reach(step: _Step, power_kw: float, grid_charging: bool) -> tuple[float, float]:
    """The least and the most that the battery can take."""
    load_kw, output_kw, _, _, _, import_kw, export_kw = step
    return -min(power_kw, load_kw + export_kw), min(power_kw, output_kw + import_kw * grid_charging)


@_inlined
def _add_corners(corners: Floats, count: int, step: _Step, power_kw: float, grid_charging: bool) -> int:
    """The battery's power, and the cost of an hour, wherever that cost bends. They are kept in order."""
    (low_kw, high_kw) = _reach(step, power_kw, grid_charging)
    before = _merit_order(step)
    idle_kw = step[0] + step[6]
    for battery_kw in (
        low_kw,
        before[0] - idle_kw,
        before[1] - idle_kw,
        0.0,
        before[2] - idle_kw,
        before[3] - idle_kw,
        high_kw,
    ):
        if low_kw <= battery_kw <= high_kw:
            at = count
            while at and corners[at - 1, 0] > battery_kw:
                corners[at, 0], corners[at, 1], at = corners[at - 1, 0], corners[at - 1, 1], at - 1
            corners[at, 0] = battery_kw
            corners[at, 1] = _cost(step, _flows(step, battery_kw))
            count = count + 1
    return count


@_inlined
def _lower_hull(corners: Floats, count: int, parameters: StepParameters, reluctance: float) -> int:
    """Turns the corners into the convex cost of each change in stored energy, with a slope up to each."""
    kept = 0
    least_kwh = 1e-9 * (corners[count - 1, 0] - corners[0, 0]) * parameters.step_hours
    for corner in range(count):
        battery_kw = corners[corner, 0]
        slope = 0.0
        change_kwh = battery_kw * (
            parameters.stored_kwh_per_charge_kw if battery_kw > 0 else parameters.drawn_kwh_per_discharge_kw
        )
        cost = corners[corner, 1] * parameters.step_hours + reluctance * abs(change_kwh)
        if kept and change_kwh - corners[kept - 1, 0] <= least_kwh:
            if cost >= corners[kept - 1, 1]:
                continue
            kept -= 1
        while kept:
            slope = (cost - corners[kept - 1, 1]) / (change_kwh - corners[kept - 1, 0])
            if kept == 1 or slope > corners[kept - 1, 2]:
                break
            kept -= 1
        corners[kept, 0] = change_kwh
        corners[kept, 1] = cost
        corners[kept, 2] = slope
        kept = kept + 1
    return kept


@_inlined
def _insert(segments: Floats, first: int, end: int, segment: _Four) -> tuple[int, int]:
    """In order of slope, by moving in from the nearer end of the list. Returns its new ends."""
    if first < end and segment[_SLOPE] < segments[np.uint64((first + end) >> 1), _SLOPE]:
        at = np.uint64(first - 1)
        first = first - 1
        while segments[at + _ONE, _SLOPE] <= segment[_SLOPE]:
            for column in range(4):
                segments[at, column] = segments[at + _ONE, column]
            at += _ONE
    else:
        at = np.uint64(end)
        end = end + 1
        while at > np.uint64(first) and segments[at - _ONE, _SLOPE] > segment[_SLOPE]:
            for column in range(4):
                segments[at, column] = segments[at - _ONE, column]
            at -= _ONE
    segments[at, 0], segments[at, 1], segments[at, 2], segments[at, 3] = segment
    return first, end


@_inlined
def _convex_pieces(
    pieces: Floats, step: _Step, power_kw: float, grid_charging: bool, parameters: StepParameters, reluctance: float
) -> tuple[int, float, float]:
    """Fills in the slope and length of each source, on either side of an idle battery.

    Returns their count, and the change in stored energy and the cost at which they begin.
    """
    (low_kw, high_kw) = _reach(step, power_kw, grid_charging)
    before = _merit_order(step)
    count = np.uint64(0)
    prices = (0.0, step[3], step[2], step[4])
    amounts_kw = (step[1], step[6], step[5], step[0])
    into = parameters.stored_kwh_per_charge_kw
    out_of = parameters.drawn_kwh_per_discharge_kw
    per_stored = parameters.step_hours / into
    per_drawn = parameters.step_hours / out_of
    for source in range(4):
        start_kw = before[source] - step[0] - step[6]
        stop_kw = start_kw + amounts_kw[source]
        price = prices[source]
        pieces[count, 0] = price * per_drawn - reluctance
        pieces[count, 1] = (min(stop_kw, 0.0) - max(start_kw, low_kw)) * out_of
        count += np.uint64(pieces[count, 1] > 0)
        pieces[count, 0] = price * per_stored + reluctance
        pieces[count, 1] = (min(stop_kw, high_kw) - max(start_kw, 0.0)) * into
        count += np.uint64(pieces[count, 1] > 0)
    least_kwh = low_kw * out_of
    return int(count), least_kwh, _cost(step, _flows(step, low_kw)) * parameters.step_hours - reluctance * least_kwh


@njit(error_model="numpy")
def _hull_pieces(
    pieces: Floats, step: _Step, power_kw: float, grid_charging: bool, parameters: StepParameters, reluctance: float
) -> tuple[int, float, float]:
    """As `_convex_pieces`, for the convex hull of a cost that is not convex."""
    count = 0
    is_one_way = step[3] > step[2]  # buying to sell would pay, but one line cannot do both
    for way in range(1 + is_one_way):
        count = _add_corners(
            pieces, count, _one_way(step, way == 0) if is_one_way else step, power_kw, grid_charging
        )
    count = _lower_hull(pieces, count, parameters, reluctance) - 1
    least_kwh = pieces[0, 0]
    cost = pieces[0, 1]
    for at in range(count):
        pieces[at, 0], pieces[at, 1] = pieces[at + 1, 2], pieces[at + 1, 0] - pieces[at, 0]
    return count, least_kwh, cost


@kernel(nogil=True, error_model="numpy")
def best_changes(
    load_kw: Floats,
    output_kw: Floats,
    battery_kwh: float,
    market: "Market",
    parameters: StepParameters,
    reluctance: float,
) -> tuple[Floats, Floats, float]:
    """The change in stored energy in each step, what a stored kWh is worth after it, and the relaxed cost."""
    steps = len(load_kw)
    room_kwh = (parameters.soc_max - parameters.soc_min) * battery_kwh
    power_kw = parameters.c_rate * battery_kwh
    changes_kwh = np.empty(steps)
    cheapest = np.empty(steps)
    dearest = np.empty(steps)
    pieces = np.empty((_MOST_CORNERS, 3))
    live = np.empty((0, 4))
    t = 0
    cost = 0.0
    # Self-discharge shortens every segment and steepens it. `kept` stands for that, so none has to be touched.
    kept = 1.0
    while t < steps:
        segments, first, end = _renewed(live, kept)
        kept = 1.0
        total = segments[first:end, _LENGTH].sum()
        while t < steps and min(first, len(segments) - end) > _MOST_CORNERS and kept > _FADED:
            kept *= parameters.retention
            step = _step(t, load_kw, output_kw, market, parameters)
            per_kept = 1 / kept
            if step[2] >= max(step[3], 0.0):
                count, least_kwh, least_cost = _convex_pieces(
                    pieces, step, power_kw, market.grid_charging, parameters, reluctance
                )
            else:
                count, least_kwh, least_cost = _hull_pieces(
                    pieces, step, power_kw, market.grid_charging, parameters, reluctance
                )
            changes_kwh[t] = least_kwh
            cheapest[t] = -np.inf
            dearest[t] = np.inf
            cost = cost + least_cost
            for at in range(count):
                first, end = _insert(
                    segments, first, end, (pieces[at, 0] * kept, pieces[at, 1] * per_kept, float(t), kept)
                )
                total += pieces[at, 1] * per_kept

            below_floor = -least_kwh * per_kept
            while below_floor > 0 and first < end:  # the cheapest energy is needed, so it is taken
                low = np.uint64(first)
                taken = min(below_floor, segments[low, _LENGTH])
                changes_kwh[np.uint64(segments[low, _STEP])] += taken * segments[low, _KWH]
                cheapest[t] = segments[low, _SLOPE] * per_kept
                cost = cost + taken * segments[low, _SLOPE]
                segments[low, _LENGTH] -= taken
                below_floor = below_floor - taken
                total = total - taken
                first = first + (segments[low, _LENGTH] <= 0)
            above_ceiling = total - room_kwh * per_kept
            while above_ceiling > 0 and first < end:  # the dearest has no room, so it is dropped
                high = np.uint64(end - 1)
                dropped = min(above_ceiling, segments[high, _LENGTH])
                dearest[t] = segments[high, _SLOPE] * per_kept
                segments[high, _LENGTH] -= dropped
                above_ceiling = above_ceiling - dropped
                total = total - dropped
                end = end - (segments[high, _LENGTH] <= 0)
            t += 1
        live = segments[first:end]
        cost += _settle_faded(live, changes_kwh, kept, 1e-20 * room_kwh if t < steps else np.inf)

    worth = cheapest
    later = 0.0
    for t in range(steps - 1, -1, -1):
        worth[t] = later = min(max(later * parameters.retention, cheapest[t]), dearest[t])
        cost -= reluctance * abs(changes_kwh[t])
    return changes_kwh, worth, cost


@njit(error_model="numpy")
def _settle_faded(segments: Floats, changes_kwh: Floats, kept: float, faded_kwh: float) -> float:
    """Energy that has leaked away, or is left at the end, is taken only if taking it earns money."""
    cost = 0.0
    for segment in segments:
        if segment[_LENGTH] * kept < faded_kwh:
            if segment[_SLOPE] < 0:
                changes_kwh[int(segment[_STEP])] += segment[_LENGTH] * segment[_KWH]
                cost += segment[_LENGTH] * segment[_SLOPE]
            segment[_LENGTH] = 0
    return cost


@njit(error_model="numpy")
def _renewed(segments: Floats, kept: float) -> tuple[Floats, int, int]:
    """The list in the middle of a new array, with `kept` worked in."""
    first = end = 512 + len(segments)
    renewed = np.empty((2 * first + len(segments), 4))
    for at in range(len(segments)):
        if segments[at, _LENGTH] > 0:
            for column, factor in enumerate((1 / kept, kept, 1.0, 1 / kept)):
                renewed[end, column] = segments[at, column] * factor
            end += 1
    return renewed, first, end


@kernel(nogil=True, error_model="numpy")
def trace(
    load_kw: Floats,
    output_kw: Floats,
    battery_kwh: float,
    market: "Market",
    parameters: StepParameters,
    changes_kwh: Floats,
) -> Floats:
    """A row for each of `TRACES`. The battery runs one way in a step, and so does the tie line."""
    traces = np.empty((7, len(load_kw)))
    usable_kwh = 0.0
    room_kwh = (parameters.soc_max - parameters.soc_min) * battery_kwh
    power_kw = parameters.c_rate * battery_kwh
    for t in range(len(load_kw)):
        step = _step(t, load_kw, output_kw, market, parameters)
        usable_kwh = usable_kwh * parameters.retention
        change_kwh = min(max(changes_kwh[t], -usable_kwh), room_kwh - usable_kwh) * (
            abs(changes_kwh[t]) > 1e-13 * room_kwh
        )
        battery_kw = change_kwh / (
            parameters.stored_kwh_per_charge_kw if change_kwh > 0 else parameters.drawn_kwh_per_discharge_kw
        )
        low_kw, high_kw = _reach(step, power_kw, market.grid_charging)
        battery_kw = min(max(battery_kw, low_kw), high_kw)
        usable_kwh = usable_kwh + change_kwh
        flows = _flows(step, battery_kw)
        if step[3] > step[2]:
            buying = _flows(_one_way(step, True), battery_kw)
            selling = _flows(_one_way(step, False), battery_kw)
            must_sell = -battery_kw > step[0] + 1e-9 * power_kw
            must_buy = battery_kw > step[1] + 1e-9 * power_kw
            flows = (
                selling if must_sell or (not must_buy and _cost(step, selling) < _cost(step, buying)) else buying
            )
        traces[0, t] = max(battery_kw, 0.0)
        traces[1, t] = flows[1]
        traces[2, t] = step[1] - flows[0]
        traces[3, t] = max(0.0, -battery_kw)
        traces[4, t] = flows[2]
        traces[5, t] = flows[3]
        traces[6, t] = usable_kwh + parameters.soc_min * battery_kwh
    return traces


@kernel(nogil=True, error_model="numpy", fastmath=True)
def dual_plane(
    load_kw: Floats,
    wind_pu: Floats,
    pv_pu: Floats,
    sizes: Floats,
    market: "Market",
    parameters: StepParameters,
    worth: Floats,
) -> Floats:
    """A height, and a slope for each size, of a plane below the least cost of every design.

    With a price on stored energy and one on power, each flow can be chosen alone. Any prices give a bound, so each
    step takes the price of power that gives the highest one at these sizes.
    """
    height = per_wind = per_pv = per_battery = 0.0
    charging = parameters.stored_kwh_per_charge_kw / parameters.step_hours
    discharging = parameters.drawn_kwh_per_discharge_kw / parameters.step_hours
    power_kw = parameters.c_rate * sizes[2]
    for t in range(len(load_kw)):
        output_kw = sizes[0] * wind_pu[t] + sizes[1] * pv_pu[t]
        buy = market.buy_per_kwh[t]
        sell = market.sell_per_kwh[t]
        import_kw = (
            parameters.import_limit_kw if market.grid_charging else min(parameters.import_limit_kw, load_kw[t])
        )
        is_short = not market.grid_charging and output_kw < power_kw  # renewables limit the charging
        chord = (buy * import_kw + sell * parameters.export_limit_kw) / max(
            import_kw + parameters.export_limit_kw, 1e-300
        )
        best = -1e300
        fixed = 0.0
        by_output = 0.0
        by_power = 0.0
        for price in (0.0, buy, sell, market.outage_per_kwh, worth[t] * charging, worth[t] * discharging, chord):
            trade = max(import_kw * max(price - buy, 0.0), parameters.export_limit_kw * max(sell - price, 0.0))
            own_fixed = load_kw[t] * min(price, market.outage_per_kwh) - trade
            charge = max(worth[t] * charging - price, 0.0)
            discharge = max(price - worth[t] * discharging, 0.0)
            own_output = max(price, 0.0) + (charge if is_short else 0.0)
            own_power = discharge if is_short else max(charge, discharge)
            bound = own_fixed - own_output * output_kw - own_power * power_kw
            is_best = bound > best
            best = bound if is_best else best
            fixed = own_fixed if is_best else fixed
            by_output = own_output if is_best else by_output
            by_power = own_power if is_best else by_power
        height += fixed
        per_wind -= by_output * wind_pu[t]
        per_pv -= by_output * pv_pu[t]
        per_battery -= by_power * parameters.c_rate
    gain = max(-worth[-1], 0.0)
    for t in range(len(worth) - 1):
        gain += max(parameters.retention * worth[t + 1] - worth[t], 0.0)
    plane: Floats = np.array([height, per_wind, per_pv, per_battery]) * parameters.step_hours
    plane[3] -= gain * (parameters.soc_max - parameters.soc_min)
    return plane
