"""The yearly totals that the finance model prices. Tiers are billed day by day, so some are sums of money."""

from collections.abc import Sequence

import numpy as np

from engine.economics.ledger import Ledger
from engine.runtime.cache import cached
from engine.runtime.wording import amount_text
from engine.search.lattice import Design
from engine.studies.contract_plant.appraisal import Appraisal
from engine.studies.contract_plant.days import Days
from engine.studies.contract_plant.devices import as_sized
from engine.studies.contract_plant.inputs import ContractPlantScenario
from engine.studies.contract_plant.lower_level import OptimalDispatch
from engine.studies.contract_plant.plant import PlantUnderContract
from engine.studies.contract_plant.schedule import ExportSchedule
from engine.studies.contract_plant.single_level import SmoothingRuleDispatch
from engine.studies.contract_plant.sizes import DeviceSizes

PENALTIES = "Penalties"


def totals_of(plant: PlantUnderContract, appraisal: Appraisal) -> dict[str, float]:
    """The incomes and the energies. Wind and PV share what goes straight out in proportion to their output."""
    days = plant.days
    schedule = appraisal.schedule
    wind_kw = appraisal.sizes.wind_kw * days.wind_pu
    output_kw = wind_kw + appraisal.sizes.pv_kw * days.pv_pu
    direct_kw = np.maximum(schedule.export_kw - schedule.discharge_kw, 0)
    wind_sold_kwh = days.yearly_kwh(direct_kw * wind_kw / np.where(output_kw > 0, output_kw, 1))
    return yearly_incomes(plant, schedule) | {
        "export_kwh": days.yearly_kwh(schedule.export_kw),
        "wind_sold_kwh": wind_sold_kwh,
        "pv_sold_kwh": days.yearly_kwh(direct_kw) - wind_sold_kwh,
        "discharge_kwh": appraisal.discharge_kwh,
    }


def dispatched_totals(plant: PlantUnderContract, designs: Sequence[Design]) -> list[dict[str, float]]:
    """Those of any sizes, such as what is left of a design as it degrades."""
    sizes = tuple(DeviceSizes(**design) for design in designs)
    ledger = _dispatched(as_sized(plant.scenario), plant.days, sizes)
    return [ledger.totals(place) for place in range(ledger.design_count)]


@cached(megabytes=4, on_disk=False)
def _dispatched(scenario: ContractPlantScenario, days: Days, designs: tuple[DeviceSizes, ...]) -> Ledger:
    """Kept, so that a change of tax or loan dispatches nothing."""
    plant = PlantUnderContract(scenario, days)
    dispatch = SmoothingRuleDispatch(plant) if scenario.dispatch.strategy == "rule" else OptimalDispatch(plant)
    totals = [totals_of(plant, appraisal) for appraisal in dispatch.run(designs)]
    names = tuple(totals[0])
    return Ledger(names, np.array([[each[name] for each in totals] for name in names]))


def yearly_incomes(plant: PlantUnderContract, schedule: ExportSchedule) -> dict[str, float]:
    """By tier, at peak and off peak. Penalties are negative."""
    contract = plant.scenario.contract
    repeats = plant.days.repeats_a_year
    energies_kwh = [plant.by_period(export_kw) for export_kw in schedule.export_kw]
    by_tier = np.tensordot(repeats, [plant.billing.tier_incomes(day) for day in energies_kwh], 1)

    incomes = {}
    for name, terms, is_within in (
        ("Peak", contract.peak, plant.is_peak),
        ("Off-peak", contract.off_peak, ~plant.is_peak),
    ):
        if not is_within.any():
            continue
        for tier, (_, multiple) in enumerate(terms.tiers):
            label = f"{name} tier {tier + 1}, at {amount_text(multiple, '%')} of the price"
            incomes[label] = float(by_tier[is_within, tier].sum())
    penalties = float(repeats @ [plant.billing.penalties(day).sum() for day in energies_kwh])
    incomes[PENALTIES] = 0 - penalties  # no negative zero
    return incomes
