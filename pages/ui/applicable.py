"""What tables, key figures and pickers leave out, by the same rule as the charts."""

from collections.abc import Iterable

from engine import Scenario
from engine.charts.applicable import is_ruled_out


def applicable_figures(names: Iterable[str], scenario: Scenario) -> list[str]:
    """Those of some metrics, sizes or columns of a series that are not about something excluded."""
    return [name for name in names if not is_ruled_out(name, scenario)]
