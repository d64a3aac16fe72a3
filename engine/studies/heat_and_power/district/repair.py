"""Turn any wishes into a schedule that keeps every limit, for a whole population at once.

A population algorithm proposes numbers from 0 to 1. Turbines, heat and power are settled in that order, each as
near to its wish as what is already settled allows. Only demand can go short.
"""

from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Flags, Floats
from engine.studies.heat_and_power.district.plant import Commitment, District, Flows, Gains, Supply, completed

_OFF_BELOW = 0.3
_ROUNDING_KW = 1e-7


class Wishes(NamedTuple):
    """From 0 to 1, for each member and step. The axis between those two is for the samples."""

    turbines: Floats
    """With an axis for the turbines before the steps. Low values are off."""
    heat_store: Floats
    electric_boiler: Floats
    battery: Floats
    levels: Floats
    """Of the heat store and the battery, where the day begins and ends."""

    @classmethod
    def of(cls, district: District, genes: Floats) -> "Wishes":
        """From a row of `gene_count` numbers for each member: one for each hour and thing, and the two levels."""
        hourly = genes[:, 2:].reshape(len(genes), 1, -1, district.hours)
        by_step = np.repeat(hourly, district.steps_an_hour, axis=-1)
        return cls(
            by_step[:, :, 3:], by_step[:, :, 0], by_step[:, :, 1], by_step[:, :, 2], genes[:, np.newaxis, :2]
        )


def gene_count(district: District) -> int:
    return (3 + district.turbines.units) * district.hours + 2


def repaired(district: District, supply: Supply, gains: Gains, genes: Floats) -> tuple[Commitment, Flows]:
    """Each member has one commitment, and flows for each sample."""
    wishes = Wishes.of(district, genes)
    is_on = _commit(district, wishes.turbines[..., :: district.steps_an_hour] >= _OFF_BELOW)
    turbine_kw, is_possible = _turbine_output(district, wishes.turbines, is_on)
    # A member whose turbines cannot run as it wishes does without them.
    is_on = is_on * is_possible
    turbine_kw = turbine_kw * is_possible
    chp_kw = turbine_kw.sum(axis=-2)
    spare_kw = (1 - district.turbines.own_use_fraction) * chp_kw - district.load_kw
    heat = _heat(district, supply, wishes, chp_kw, spare_kw)
    spare_kw = spare_kw - heat["electric_boiler_kw"]
    battery = _battery(district, supply, wishes, spare_kw)
    decided = {
        "turbine_kw": turbine_kw,
        **heat,
        **battery,
        **_buy_and_sell(district, supply, gains, battery, spare_kw),
    }
    commitment = Commitment(is_on, _modes(district, battery))
    return commitment, completed(district, supply, commitment, decided)


def _commit(district: District, wanted: Flags) -> Floats:
    """A turbine follows the wish once its least time on or off is over."""
    is_on = np.empty(wanted.shape)
    (up_hours, down_hours) = district.least_hours
    state = np.broadcast_to(district.was_on > 0, wanted.shape[:-1])
    wait = np.zeros(wanted.shape[:-1])
    for hour in range(district.hours):
        changes = (wanted[..., hour] != state) & (wait <= 0)
        is_on[..., hour] = state = state ^ changes
        wait = np.where(changes, np.where(state, up_hours, down_hours), wait) - 1
    return is_on


def _turbine_output(district: District, wished: Floats, is_on: Floats) -> tuple[Floats, Flags]:
    """Within the ramps, and no more than the heat and the power that can be used without the stores."""
    on = np.repeat(is_on, district.steps_an_hour, axis=-1)
    (up_kw, down_kw) = district.ramps_kw
    least_kw = district.least_kw
    usable_kw = (district.load_kw + district.parameters.export_limit_kw) / (1 - district.turbines.own_use_fraction)
    if district.heat_per_kw:
        usable_kw = np.minimum(usable_kw, district.heat_kw / district.heat_per_kw)
    top_kw = on * np.minimum(district.most_kw, usable_kw / np.maximum(on.sum(axis=-2, keepdims=True), 1))
    for step in reversed(range(district.steps - 1)):
        reach_kw = np.where(on[..., step + 1], top_kw[..., step + 1] + down_kw, max(least_kw, down_kw))
        top_kw[..., step] = np.minimum(top_kw[..., step], reach_kw)
    # The upper part of a wish's range means full load, which is where a turbine usually belongs.
    output_kw = least_kw + (district.turbines.unit_kw - least_kw) * (wished - _OFF_BELOW) / (0.7 - _OFF_BELOW)
    low_kw = 0.0 * on[..., 0]
    high_kw = np.where(district.was_on, np.inf, max(least_kw, up_kw))
    for step in range(district.steps):
        within_kw = np.clip(output_kw[..., step], np.maximum(low_kw, least_kw), high_kw)
        output_kw[..., step] = now_kw = np.minimum(within_kw, top_kw[..., step])
        low_kw = now_kw - down_kw
        high_kw = np.where(on[..., step], now_kw + up_kw, max(least_kw, up_kw))
    return output_kw, np.all(top_kw >= least_kw * on, axis=(-2, -1), keepdims=True)


def _heat(district: District, supply: Supply, wishes: Wishes, chp_kw: Floats, spare_kw: Floats) -> Flows:
    heating = district.heating
    step_hours = district.parameters.step_hours
    efficiency = heating.electric_boiler_efficiency
    lacking_kw = district.heat_kw - district.heat_per_kw * chp_kw
    free_kw = spare_kw + _wind_to_grid_kw(district, supply) + supply.pv_kw + district.parameters.import_limit_kw
    most_electric_kw = efficiency * np.clip(free_kw, 0, heating.electric_boiler_kw)
    most_in_kw = np.clip(heating.gas_boiler_kw + most_electric_kw - lacking_kw, 0, heating.store_kw)
    stored_kwh, added_kwh = _round_trip(
        wishes.levels[..., 0] * heating.store_kwh,
        _leaning(wishes.heat_store) * heating.store_kw * step_hours,
        (-np.clip(lacking_kw, 0, heating.store_kw) * step_hours, most_in_kw * step_hours),
        heating.store_kwh,
        district.heat_retention,
    )
    wanted_kw = np.maximum(lacking_kw + added_kwh / step_hours, 0)
    wished_kw = np.clip(3 * wishes.electric_boiler - 1, 0, 1) * efficiency * heating.electric_boiler_kw
    electric_kw = np.minimum(np.clip(wished_kw, wanted_kw - heating.gas_boiler_kw, wanted_kw), most_electric_kw)
    boiler_kw = np.minimum(wanted_kw - electric_kw, heating.gas_boiler_kw)
    return {
        "stored_heat_kwh": stored_kwh,
        "heat_drawn_kw": 0 - added_kwh / step_hours,
        "electric_boiler_kw": electric_kw / efficiency,
        "boiler_heat_kw": boiler_kw,
        "unserved_heat_kw": _tidy(wanted_kw - electric_kw - boiler_kw),
    }


def _battery(district: District, supply: Supply, wishes: Wishes, spare_kw: Floats) -> Flows:
    parameters = district.parameters
    power_kw = district.battery_kw
    leaning = _leaning(wishes.battery)
    most_in_kw = np.clip(spare_kw + supply.wind_kw + supply.pv_kw + parameters.import_limit_kw, 0, power_kw)
    most_out_kw = np.clip(parameters.export_limit_kw - spare_kw, 0, power_kw)
    if district.wind_link_kw is not None:
        to_grid_kw = spare_kw + district.wind_link_kw + supply.pv_kw + parameters.import_limit_kw
        most_in_kw = np.minimum(most_in_kw, supply.wind_kw) * (to_grid_kw >= 0)
        most_out_kw = np.minimum(most_out_kw, district.wind_link_kw)
    is_charging = wishes.battery >= 0.5
    in_per_kw = parameters.stored_kwh_per_charge_kw
    out_per_kw = parameters.drawn_kwh_per_discharge_kw
    usable_kwh, added_kwh = _round_trip(
        wishes.levels[..., 1] * district.usable_kwh,
        leaning * power_kw * np.where(is_charging, in_per_kw, out_per_kw),
        (-most_out_kw * out_per_kw * ~is_charging, most_in_kw * in_per_kw * is_charging),
        district.usable_kwh,
        parameters.retention,
    )
    return {
        "usable_kwh": usable_kwh,
        "charge_kw": _tidy(added_kwh / in_per_kw),
        "discharge_kw": _tidy(-added_kwh / out_per_kw),
    }


def _round_trip(
    start_kwh: Floats, wished_kwh: Floats, limits_kwh: tuple[Floats, Floats], size_kwh: float, retention: float
) -> tuple[Floats, Floats]:
    """A store's levels and what each step adds, ending where it began. If it cannot get back, it begins empty."""
    least_kwh, most_kwh, wished_kwh = np.broadcast_arrays(*limits_kwh, wished_kwh)

    def ways_back(end_kwh: Floats) -> tuple[Floats, Floats, Flags]:
        """The levels before each step, and after the last, from which `end_kwh` can be reached."""
        low, high = np.empty((2, *wished_kwh.shape[:-1], wished_kwh.shape[-1] + 1))
        low[..., -1] = high[..., -1] = end_kwh
        for step in reversed(range(wished_kwh.shape[-1])):
            low[..., step] = np.maximum((low[..., step + 1] - most_kwh[..., step]) / retention, 0)
            high[..., step] = np.minimum((high[..., step + 1] - least_kwh[..., step]) / retention, size_kwh)
        return low, high, (low <= high).all(axis=-1) & (low[..., 0] <= end_kwh)

    level_kwh = start_kwh * ways_back(start_kwh)[2]
    low, high, _ = ways_back(level_kwh)
    levels_kwh, added_kwh = np.empty((2, *wished_kwh.shape))
    for step in range(wished_kwh.shape[-1]):
        kept_kwh = retention * level_kwh
        nearest_kwh = kept_kwh + np.clip(wished_kwh[..., step], least_kwh[..., step], most_kwh[..., step])
        levels_kwh[..., step] = level_kwh = np.clip(nearest_kwh, low[..., step + 1], high[..., step + 1])
        added_kwh[..., step] = level_kwh - kept_kwh
    return levels_kwh, added_kwh


def _buy_and_sell(district: District, supply: Supply, gains: Gains, battery: Flows, spare_kw: Floats) -> Flows:
    """Wind and PV come before the grid, the better paid first. A surplus is exported if that pays."""
    prices = dict(gains)
    parameters = district.parameters
    charge_kw = battery["charge_kw"]
    discharge_kw = battery["discharge_kw"]
    must_kw = 0.0 * charge_kw
    wind_kw = supply.wind_kw
    if district.wind_link_kw is not None:
        must_kw = charge_kw
        wind_kw = np.minimum(wind_kw, district.wind_link_kw + charge_kw - discharge_kw)
    lacking_kw = charge_kw - discharge_kw - spare_kw - must_kw
    free_kw = {"wind": wind_kw - must_kw, "pv": supply.pv_kw + 0.0 * must_kw}
    worth = {name: float(np.mean(prices[f"{name}_kw"] - prices[f"{name}_curtailed_kw"])) for name in free_kw}
    used_kw = {}
    for name in sorted(free_kw, key=lambda name: -worth[name]):
        room_kw = lacking_kw + np.where(worth[name] + prices["export_kw"] > 0, parameters.export_limit_kw, 0)
        used_kw[name] = np.clip(room_kw, 0, np.maximum(free_kw[name], 0))
        lacking_kw = lacking_kw - used_kw[name]
    import_kw = np.clip(lacking_kw, 0, parameters.import_limit_kw)
    return {
        "wind_kw": np.minimum(used_kw["wind"] + must_kw, supply.wind_kw),
        "pv_kw": used_kw["pv"],
        "import_kw": _tidy(import_kw),
        "export_kw": _tidy(-lacking_kw),
        "unserved_kw": _tidy(lacking_kw - import_kw),
    }


def _modes(district: District, battery: Flows) -> Floats:
    """The battery keeps its mode through the hours in which no sample uses it."""
    net_kw = (battery["charge_kw"] - battery["discharge_kw"]).sum(axis=1, keepdims=True)
    hourly_kw = net_kw.reshape(*net_kw.shape[:-1], district.hours, -1).sum(axis=-1)
    first_use = np.argmax(hourly_kw != 0, axis=-1, keepdims=True)
    last_use = np.maximum.accumulate(np.where(hourly_kw != 0, np.arange(district.hours), first_use), axis=-1)
    return (np.take_along_axis(hourly_kw, last_use, axis=-1) > 0).astype(float)


def _wind_to_grid_kw(district: District, supply: Supply) -> Floats:
    return supply.wind_kw if district.wind_link_kw is None else np.minimum(supply.wind_kw, district.wind_link_kw)


def _leaning(wished: Floats) -> Floats:
    """From -1 to 1, and 0 in the middle third, so that resting is easy to find."""
    return np.asarray(np.sign(wished - 0.5) * np.maximum(3 * np.abs(wished - 0.5) - 0.5, 0))


def _tidy(power_kw: Floats) -> Floats:
    return np.where(power_kw < _ROUNDING_KW, 0.0, power_kw)
