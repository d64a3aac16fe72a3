"""The same demand and prices under other sites' weather."""

from collections.abc import Iterable
from typing import Any

from engine.scenario.base import Scenario
from engine.studies.base import Result
from engine.studies.solving import solve


def solve_at(scenario: Scenario, site: str) -> Result[Any]:
    """The site's weather takes the place of any weather files."""
    no_files = dict.fromkeys(("series.wind", "series.pv", "series.temperature"))
    return solve(scenario.with_values({"series.site": site, **no_files}))


def sites_to_compare(current: Result[Any], wanted: Iterable[str]) -> list[str]:
    """The other sites among `wanted`, as far as the study can keep their simulations beside the current one."""
    others = [site for site in wanted if site != current.scenario.value("series.site")]
    return others[: current.study.sites_kept(current.scenario) - 1]
