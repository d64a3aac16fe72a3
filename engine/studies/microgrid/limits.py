"""The microgrid's two limits, which are shares of the yearly demand."""

from engine.economics.lines import Amount
from engine.studies.limits import Limit
from engine.studies.microgrid.inputs import MicrogridScenario


def limits_of(scenario: MicrogridScenario) -> list[Limit]:
    """Those that the scenario sets."""
    most_unserved = scenario.limits.max_unserved_fraction
    least_renewable = scenario.limits.min_renewable_fraction
    limits = []
    if most_unserved is not None:
        limits.append(Limit("unserved_fraction", most_unserved, "Unserved energy is {} of demand"))
    if least_renewable is not None:
        limits.append(Limit("renewable_fraction", least_renewable, "The renewable share is {}", is_least=True))
    return limits


def limited_shares(import_kwh: Amount, unserved_kwh: Amount, load_kwh: float) -> dict[str, Amount]:
    """The figures that the limits are on, for one design or for many."""
    return {
        "renewable_fraction": 1 - (import_kwh + unserved_kwh) / load_kwh,
        "unserved_fraction": unserved_kwh / load_kwh,
    }
