"""A plane below the least running cost of every design, by Lagrangian duality.

Put a price on stored energy and one on power at the site, in place of their two balances. Each flow can then be
chosen alone, and runs at 0 or at its limit. The limits are linear in the sizes, and so is the resulting cost.

Any prices give a bound. Stored energy takes its worth from the dynamic program, and each step takes the price of
power that gives the highest bound at the sizes that were dispatched. If every step is convex, the plane touches the
cost there.
"""

from typing import NamedTuple

from numba import njit

from engine.dispatch.market import Market
from engine.dispatch.parameters import PlantSizes, Profiles, StepParameters
from engine.runtime.arrays import Floats
from engine.runtime.compiling import kernel

# `fastmath` lets the sums over the steps use vector instructions. It allows no infinities, so these stand in.
_NO_BOUND = -1e300
_NO_TIE_LINE_KW = 1e-300


class _StepBound(NamedTuple):
    """A step's bound for an hour: `fixed`, less what each kW of output and of battery power could earn."""

    at_these_sizes: float
    fixed: float
    per_output_kw: float
    per_battery_kw: float


@kernel(nogil=True, error_model="numpy", fastmath=True)
def dual_plane(
    sizes: PlantSizes[float], profiles: Profiles, market: Market, parameters: StepParameters, worth_per_kwh: Floats
) -> tuple[float, PlantSizes[float]]:
    """Its height, and its slope along each size."""
    hours = parameters.step_hours
    charge_efficiency = parameters.stored_kwh_per_charge_kw / hours
    drawn_per_kwh_given = parameters.drawn_kwh_per_discharge_kw / hours
    battery_limit_kw = parameters.c_rate * sizes.battery_kwh
    export_limit_kw = parameters.export_limit_kw
    outage = market.outage_per_kwh

    height = 0.0
    wind_slope = 0.0
    pv_slope = 0.0
    battery_slope = 0.0
    for t in range(len(worth_per_kwh)):
        load_kw = profiles.load_kw[t]
        output_kw = sizes.wind_kw * profiles.wind_pu[t] + sizes.pv_kw * profiles.pv_pu[t]
        buy = market.buy_per_kwh[t]
        sell = market.sell_per_kwh[t]
        import_limit_kw = parameters.import_limit_kw
        if not market.grid_charging:
            import_limit_kw = min(import_limit_kw, load_kw)
        output_limits_charge = not market.grid_charging and output_kw < battery_limit_kw

        # The bound is concave in the price of power, so it peaks at a price where some flow breaks even.
        charging_price = worth_per_kwh[t] * charge_efficiency
        discharging_price = worth_per_kwh[t] * drawn_per_kwh_given
        tie_line_kw = max(import_limit_kw + export_limit_kw, _NO_TIE_LINE_KW)
        reversing_price = (buy * import_limit_kw + sell * export_limit_kw) / tie_line_kw  # both ways earn alike

        best = _StepBound(_NO_BOUND, 0.0, 0.0, 0.0)
        for price in (0.0, buy, sell, outage, charging_price, discharging_price, reversing_price):
            import_gain = import_limit_kw * max(price - buy, 0.0)
            export_gain = export_limit_kw * max(sell - price, 0.0)
            fixed = load_kw * min(price, outage) - max(import_gain, export_gain)

            charge_gain = max(charging_price - price, 0.0)
            discharge_gain = max(price - discharging_price, 0.0)
            per_output_kw = max(price, 0.0) + (charge_gain if output_limits_charge else 0.0)
            per_battery_kw = discharge_gain if output_limits_charge else max(charge_gain, discharge_gain)

            bound = fixed - per_output_kw * output_kw - per_battery_kw * battery_limit_kw
            if bound > best.at_these_sizes:
                best = _StepBound(bound, fixed, per_output_kw, per_battery_kw)

        height += best.fixed
        wind_slope -= best.per_output_kw * profiles.wind_pu[t]
        pv_slope -= best.per_output_kw * profiles.pv_pu[t]
        battery_slope -= best.per_battery_kw * parameters.c_rate

    holding_gain = _holding_gain(worth_per_kwh, parameters.retention) * (parameters.soc_max - parameters.soc_min)
    return height * hours, PlantSizes(wind_slope * hours, pv_slope * hours, battery_slope * hours - holding_gain)


@njit(error_model="numpy", fastmath=True)
def _holding_gain(worth_per_kwh: Floats, retention: float) -> float:
    """What a kWh of usable capacity earns by being full whenever the worth of its energy is about to rise."""
    gain = max(-worth_per_kwh[-1], 0.0)
    for t in range(len(worth_per_kwh) - 1):
        gain += max(retention * worth_per_kwh[t + 1] - worth_per_kwh[t], 0.0)
    return gain
