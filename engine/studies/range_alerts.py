"""Two ways in which the choice of sizes to try hides a better design: too narrow a range, and too coarse a unit."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from engine.runtime.wording import amount_text, list_text
from engine.search.lattice import Design, Lattice
from engine.studies.components import Component

_COARSE_SHARE = 1 / 3
"""Of the size that matches the site. With a larger unit, rounding alone can move a size by a sixth of that."""
_FEW_UNITS = 2
"""A design with more units than this is larger than its site, as one that lives on exports is."""


class SiteScale(NamedTuple):
    """How large a site is."""

    text: str
    """As in 'a mean demand of 5 kW'."""
    matching_sizes: Design
    """Sizes that would suit it, roughly. Those of which nothing can be said are left out."""


def edge_alerts(components: Mapping[str, Component], lattice: Lattice, design: Design) -> Iterator[str]:
    """A sentence for each size that is at an end of its range."""
    for axis in lattice:
        edge = axis.edge(design[axis.name])
        if edge is None:
            continue
        component = components[axis.name]
        place = f"are at the {edge} end of their" if component.is_minor else f"is at the {edge} end of its"
        size = amount_text(design[axis.name], component.unit, digits=4)
        yield f"{component.label} {place} search range ({size}). A wider range may hold a better design."


def coarse_unit_alerts(
    components: Mapping[str, Component], lattice: Lattice, design: Design, scale: SiteScale
) -> Iterator[str]:
    """One sentence that names every unit which is too large for the site."""
    steps = []
    for axis in lattice:
        if axis.length == 1 or axis.name not in scale.matching_sizes:
            continue
        is_large = axis.unit_size > _COARSE_SHARE * scale.matching_sizes[axis.name]
        if is_large and design[axis.name] <= _FEW_UNITS * axis.unit_size:
            steps.append(components[axis.name].text(axis.unit_size))
    if steps:
        yield (
            f"The units are too coarse for {scale.text}: sizes go in steps of {list_text(steps)}. "
            "Smaller units may give a better design."
        )
