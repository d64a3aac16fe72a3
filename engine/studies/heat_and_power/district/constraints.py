"""The mixed-integer program: one commitment, and a dispatch for each sample of wind and sunshine.

Equation numbers are those of Wu et al.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Flags, Floats
from engine.runtime.linear import Model, Range, Variables, total
from engine.studies.heat_and_power.district.plant import District, Supply

FlowVariables = dict[str, Variables]
_AT_MOST = (-np.inf, 0)
_AT_LEAST = (0, np.inf)
_EQUAL = (0, 0)


class TurbineStatus(NamedTuple):
    """For each step. A start or a stop falls in the first step of its hour."""

    is_on: Variables
    was_on: Variables
    starts: Variables
    stops: Variables


class BatteryStatus(NamedTuple):
    """For each step. A reversal falls in the first step of its hour."""

    is_charging: Variables
    """It stands by to charge, or else to discharge."""
    reversals: Variables


class Part(NamedTuple):
    """The part of a model whose names begin alike."""

    model: Model
    prefix: str
    steps: int

    def flow(self, name: str, most: float | Floats, least: float = 0) -> Variables:
        """A variable for each step."""
        return self.model.variables(self.prefix + name, self.steps, (least, most))

    def require(self, name: str, values: Variables, between: Range) -> None:
        """A constraint under this part's name."""
        self.model.require(self.prefix + name, values, between)


def commit_turbine(model: Model, district: District, unit: int) -> TurbineStatus:
    """on[h] - on[h-1] = start[h] - stop[h].

    It is on if it started lately, and off if it stopped lately (equations 23 and 24).
    """
    hours = district.hours
    is_on = model.switches(f"on {unit}", hours)
    starts = model.variables(f"start {unit}", hours, (0, 1))
    stops = model.variables(f"stop {unit}", hours, (0, 1))
    before_the_day = model.variables(f"was on {unit}", 1, (district.was_on[unit], district.was_on[unit]))
    is_first = (np.arange(hours) == 0).astype(float)
    was_on = (1 - is_first) * is_on.previous() + is_first * before_the_day[np.zeros(hours, dtype=np.int64)]
    model.require(f"commitment {unit}", is_on - was_on - starts + stops, _EQUAL)
    model.require(f"least time on {unit}", _lately(hours, district.min_up_hours) @ starts - is_on, _AT_MOST)
    model.require(f"least time off {unit}", _lately(hours, district.min_down_hours) @ stops + is_on, (-np.inf, 1))

    on_the_hour = district.on_the_hour
    on_by_step = _held(district, is_on)
    return TurbineStatus(
        is_on=on_by_step,
        was_on=on_the_hour * _held(district, was_on) + (1 - on_the_hour) * on_by_step,
        starts=on_the_hour * _held(district, starts),
        stops=on_the_hour * _held(district, stops),
    )


def commit_battery(model: Model, district: District) -> BatteryStatus:
    """reversals[h] >= |charging[h] - charging[h-1]|. Each of them has a cost (equation 9)."""
    is_charging = model.switches("charging", district.hours, (0, float(district.battery_kwh > 0)))
    to_charging = model.variables("to charging", district.hours - 1)
    from_charging = model.variables("from charging", district.hours - 1)
    charging_by_step = _held(district, is_charging)
    if district.hours == 1:
        return BatteryStatus(charging_by_step, reversals=0.0 * charging_by_step)
    model.require("switching", is_charging[1:] - is_charging[:-1] - to_charging + from_charging, _EQUAL)
    is_later = (np.arange(district.hours) > 0).astype(float)
    reversals = is_later * (to_charging + from_charging)[np.arange(district.hours) - 1]
    return BatteryStatus(charging_by_step, reversals=district.on_the_hour * _held(district, reversals))


def dispatch(
    part: Part,
    district: District,
    supply: Supply,
    turbines: list[TurbineStatus],
    is_charging: Variables,
    resale: Flags,
) -> FlowVariables:
    """Every flow of one sample. `resale` marks the steps in which buying to sell again would pay."""
    heating = district.heating
    parameters = district.parameters
    [wind_kw] = supply.wind_kw
    [pv_kw] = supply.pv_kw
    tops: dict[str, float | Floats] = {
        "wind_kw": wind_kw,
        "pv_kw": pv_kw,
        "wind_curtailed_kw": wind_kw,
        "pv_curtailed_kw": pv_kw,
        "charge_kw": district.battery_kw,
        "discharge_kw": district.battery_kw,
        "usable_kwh": district.usable_kwh,
        "import_kw": np.minimum(
            parameters.import_limit_kw, district.load_kw + heating.electric_boiler_kw + district.battery_kw
        ),
        "export_kw": np.minimum(
            parameters.export_limit_kw, wind_kw + pv_kw + len(turbines) * district.most_kw + district.battery_kw
        ),
        "unserved_kw": district.load_kw,
        "electric_boiler_kw": heating.electric_boiler_kw,
        "boiler_heat_kw": heating.gas_boiler_kw,
        "stored_heat_kwh": heating.store_kwh,
        "unserved_heat_kw": district.heat_kw,
    }
    flows = {name: part.flow(name, top) for name, top in tops.items()}
    flows["heat_drawn_kw"] = part.flow("heat_drawn_kw", heating.store_kw, least=-heating.store_kw)
    flows |= _run_turbines(part, district, turbines, flows["boiler_heat_kw"])
    for source, available_kw in (("wind", wind_kw), ("pv", pv_kw)):
        part.require(source, flows[f"{source}_kw"] + flows[f"{source}_curtailed_kw"], (available_kw, available_kw))
    _balance_power(part, district, flows)
    _balance_heat(part, district, flows)
    _store_power(part, district, flows, is_charging)
    _store_heat(part, district, flows)
    if district.wind_link_kw is not None:
        _couple_to_wind(part, district.wind_link_kw, flows)
    if resale.any():
        _buy_or_sell(part, flows, tops, resale)
    return flows


def _run_turbines(
    part: Part, district: District, turbines: list[TurbineStatus], boiler_heat_kw: Variables
) -> FlowVariables:
    """gas = gas at no load × on + slope × output, plus the boiler's (equations 1 and 8).

    The cheap pieces of the running cost fill first.
    """
    nothing = 0.0 * boiler_heat_kw
    outputs_kw = [nothing]
    costs = [nothing]
    for unit, turbine in enumerate(turbines):
        pieces_kw = []
        for number, piece in enumerate(district.cost_pieces):
            piece_kw = part.flow(f"piece {unit} {number}", piece.width_kw)
            part.require(f"piece {unit} {number}", piece_kw - piece.width_kw * turbine.is_on, _AT_MOST)
            pieces_kw.append(piece_kw)
            costs.append(piece.cost_per_kwh * piece_kw)
        output_kw = total(pieces_kw)
        outputs_kw.append(output_kw)
        _limit_output(part, district, unit, output_kw, turbine)
        _limit_ramps(part, district, unit, output_kw, turbine)
    chp_kw = total(outputs_kw)
    running = total([nothing, *(turbine.is_on for turbine in turbines)])
    boiler_gas_kw = 1 / district.heating.gas_boiler_efficiency * boiler_heat_kw
    return {
        "chp_kw": chp_kw,
        "gas_kw": district.idle_gas_kw * running + district.gas_per_kw * chp_kw + boiler_gas_kw,
        "running_cost_per_hour": total(costs),
        "starts": total([nothing, *(turbine.starts for turbine in turbines)]),
        "stops": total([nothing, *(turbine.stops for turbine in turbines)]),
    }


def _limit_output(part: Part, district: District, unit: int, output_kw: Variables, turbine: TurbineStatus) -> None:
    """least × on <= output <= derated size × on (equation 21)."""
    part.require(f"least load {unit}", output_kw - district.least_kw * turbine.is_on, _AT_LEAST)
    part.require(f"derating {unit}", output_kw - district.most_kw * turbine.is_on, _AT_MOST)


def _limit_ramps(part: Part, district: District, unit: int, output_kw: Variables, turbine: TurbineStatus) -> None:
    """-down <= output[t] - output[t-1] <= up (equation 22), but a start or a stop may always span the least load.

    They are written for the output above the least load, which makes the relaxation tighter.
    """
    up_kw = district.ramp_up_kw
    down_kw = district.ramp_down_kw
    least_kw = district.least_kw
    above_kw = output_kw - least_kw * turbine.is_on
    rise_kw = above_kw - (np.arange(part.steps) > 0).astype(float) * above_kw.previous()
    first = 1 if district.was_on[unit] else 0  # a turbine that was running may begin at any output
    up = rise_kw - up_kw * turbine.is_on + min(up_kw, least_kw) * turbine.starts
    down = -rise_kw - down_kw * turbine.was_on + min(down_kw, least_kw) * turbine.stops
    if part.steps > first:
        part.require(f"ramp up {unit}", up[first:], _AT_MOST)
        part.require(f"ramp down {unit}", down[first:], _AT_MOST)


def _balance_power(part: Part, district: District, flows: FlowVariables) -> None:
    """wind + PV + turbines - own use + discharge + import + unserved = demand + export + charge + boiler.

    It is equation 19, with exports, an electric boiler and unserved demand.
    """
    supplies_kw = total(flows[f"{name}_kw"] for name in ("wind", "pv", "discharge", "import", "unserved"))
    uses_kw = total(flows[f"{name}_kw"] for name in ("export", "charge", "electric_boiler"))
    net_chp_kw = (1 - district.turbines.own_use_fraction) * flows["chp_kw"]
    part.require("power", supplies_kw + net_chp_kw - uses_kw, (district.load_kw, district.load_kw))


def _balance_heat(part: Part, district: District, flows: FlowVariables) -> None:
    """recovered + gas boiler + electric boiler + drawn from the store + unserved = demand.

    Equation 20 allows more heat than the demand. Here none is vented, so heat leads.
    """
    electric_kw = district.heating.electric_boiler_efficiency * flows["electric_boiler_kw"]
    others_kw = flows["boiler_heat_kw"] + flows["heat_drawn_kw"] + flows["unserved_heat_kw"]
    heat_kw = district.heat_per_kw * flows["chp_kw"] + electric_kw + others_kw
    part.require("heat", heat_kw, (district.heat_kw, district.heat_kw))


def _store_power(part: Part, district: District, flows: FlowVariables, is_charging: Variables) -> None:
    """usable[t] = retention × usable[t-1] + (charge × η_charge - discharge / η_discharge) × step."""
    parameters = district.parameters
    usable_kwh = flows["usable_kwh"]
    charge_kw = flows["charge_kw"]
    discharge_kw = flows["discharge_kw"]
    gain_kwh = (
        parameters.stored_kwh_per_charge_kw * charge_kw - parameters.drawn_kwh_per_discharge_kw * discharge_kw
    )
    part.require("battery", usable_kwh - parameters.retention * usable_kwh.previous() - gain_kwh, _EQUAL)
    part.require("charge", charge_kw - district.battery_kw * is_charging, _AT_MOST)
    part.require("discharge", discharge_kw + district.battery_kw * is_charging, (-np.inf, district.battery_kw))


def _store_heat(part: Part, district: District, flows: FlowVariables) -> None:
    """stored[t] = retention × stored[t-1] - drawn × step."""
    stored_kwh = flows["stored_heat_kwh"]
    drawn_kwh = district.parameters.step_hours * flows["heat_drawn_kw"]
    part.require("heat store", stored_kwh - district.heat_retention * stored_kwh.previous() + drawn_kwh, _EQUAL)


def _couple_to_wind(part: Part, link_kw: float, flows: FlowVariables) -> None:
    """0 <= wind - charge + discharge <= the wind farm's rating, and only wind charges (equations 10 to 12)."""
    part.require("wind charges", flows["charge_kw"] - flows["wind_kw"], _AT_MOST)
    part.require("wind link", flows["wind_kw"] - flows["charge_kw"] + flows["discharge_kw"], (-np.inf, link_kw))


def _buy_or_sell(part: Part, flows: FlowVariables, tops: Mapping[str, float | Floats], resale: Flags) -> None:
    """One meter runs one way at a time."""
    steps = np.flatnonzero(resale)
    is_buying = part.model.switches(f"{part.prefix}buying", len(steps))
    most_in_kw = np.asarray(tops["import_kw"])[steps]
    most_out_kw = np.asarray(tops["export_kw"])[steps]
    part.require("buy", flows["import_kw"][steps] - most_in_kw * is_buying, _AT_MOST)
    part.require("sell", flows["export_kw"][steps] + most_out_kw * is_buying, (-np.inf, most_out_kw))


def _lately(hours: int, window: int) -> Floats:
    """A matrix that sums each hour with those before it, `window` in all."""
    return np.asarray(np.tri(hours) - np.tri(hours, k=-window))


def _held(district: District, hourly: Variables) -> Variables:
    """Each hour's variable, for each of its steps."""
    return hourly[np.arange(district.steps) // district.steps_an_hour]
