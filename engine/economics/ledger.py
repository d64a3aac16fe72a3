"""Simulate once, price instantly: cost is a ledger of yearly totals times a vector of prices."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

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
    """A row for each name and a column for each design. Pricing is fastest if the priced rows are adjacent."""

    @property
    def nbytes(self) -> int:
        return self.table.nbytes

    def __getitem__(self, name: str) -> Floats:
        row: Floats = self.table[self.names.index(name)]
        return row

    def totals(self, design: int) -> dict[str, float]:
        return dict(zip(self.names, self.table[:, design].tolist(), strict=True))

    def costs(self, terms: Iterable[Term]) -> Floats:
        prices = np.zeros(len(self.names))
        rows = []
        for term in terms:
            for name, price in term.prices.items():
                rows.append(self.names.index(name))
                prices[rows[-1]] += price
        priced = slice(min(rows), max(rows) + 1)
        # Not `@`: BLAS would wake its own threads for each product, and they fight the visitors' for the cores.
        costs: Floats = np.einsum("n,nd->d", prices[priced], self.table[priced])
        return costs
