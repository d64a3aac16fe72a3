"""Simulate once, price instantly: cost is a ledger of yearly totals times a vector of prices."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba import njit

from engine.runtime.arrays import Floats


class Term(NamedTuple):
    """One item of the yearly cost. Income has negative prices."""

    group: str
    label: str
    prices: Mapping[str, float]
    """Money a year for each unit of the named totals."""

    def amount(self, totals: Mapping[str, float]) -> float:
        return sum(price * totals[name] for name, price in self.prices.items())


@dataclass(frozen=True, eq=False)
class Ledger:
    """Every total that money attaches to, for every design."""

    names: tuple[str, ...]
    table: Floats
    """A row for each name and a column for each design."""

    @property
    def nbytes(self) -> int:
        return self.table.nbytes

    def __getitem__(self, name: str) -> Floats:
        row: Floats = self.table[self.names.index(name)]
        return row

    def totals(self, design: int) -> dict[str, float]:
        return dict(zip(self.names, self.table[:, design].tolist(), strict=True))

    def costs(self, terms: Iterable[Term]) -> Floats:
        prices = dict.fromkeys(self.names, 0.0)
        for term in terms:
            for name, price in term.prices.items():
                prices[name] += price
        return _price(np.array(list(prices.values())), self.table)


@njit(nogil=True, cache=True)
def _price(prices: Floats, table: Floats) -> Floats:
    """`prices @ table`, without BLAS: its threads fight the visitors' for the cores, and it reads unpriced rows."""
    costs = np.zeros(table.shape[1])
    for row in range(len(prices)):
        price = prices[row]
        if price != 0:
            for design in range(len(costs)):
                costs[design] += price * table[row, design]
    return costs
