"""What the results of all sizing studies have in common: a place in the lattice, limits, and accounts."""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from engine.economics.accounts import Accounts
from engine.search.lattice import Lattice
from engine.studies.base import Inputs, Result
from engine.studies.range_alerts import SiteScale, coarse_unit_alerts, edge_alerts

RUNNERS_UP = ("2nd best", "3rd best", "4th best", "5th best", "6th best")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SizingResult(Result[Inputs]):
    """A study supplies the accounts of its design. Cash flow, costs and the common alerts follow."""

    @cached_property
    def accounts(self) -> Accounts:
        """The design's money, by the one finance model."""
        return self._accounts()

    @cached_property
    def lattice(self) -> Lattice:
        """The designs that it was chosen from."""
        return self.scenario.lattice

    @property
    def design_count(self) -> int:
        return self.lattice.design_count

    @property
    def is_at_edge(self) -> bool:
        return any(axis.edge(self.design[axis.name]) for axis in self.lattice)

    @cached_property
    def alerts(self) -> tuple[str, ...]:
        components = self.study.components
        scale = self._site_scale()
        return (
            *self._search_alerts(),
            *edge_alerts(components, self.lattice, self.design),
            *(coarse_unit_alerts(components, self.lattice, self.design, scale) if scale else ()),
            *self._input_alerts(),
        )

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return (*self._data_notes(), *self.accounts.notes)

    @property
    def money_basis(self) -> str:
        return "NPV, IRR and payback are those of the plant's own cash flow, against building nothing."

    @property
    def yearly_costs(self) -> dict[str, float]:
        return self.accounts.yearly_costs

    @property
    def cash_flow(self) -> pd.DataFrame:
        return self.accounts.cash_flow

    @abstractmethod
    def _accounts(self) -> Accounts:
        """The study's project, with this design's sizes and yearly totals."""

    def _data_notes(self) -> Iterable[str]:
        """How the weather and the files were read."""
        return ()

    def _search_alerts(self) -> Iterable[str]:
        """The limits that the design misses, and whatever cut the search short."""
        return ()

    def _input_alerts(self) -> Iterable[str]:
        """Inputs of this study alone that may decide the answer unnoticed."""
        return ()

    def _site_scale(self) -> SiteScale | None:
        """Without it, no unit is called too coarse."""
        return None
