"""Whole units that are too large for the site hide the best design between them."""

from collections.abc import Mapping, Sequence

from engine.runtime.wording import amount_text, list_text
from engine.search.lattice import Axis
from engine.studies.base import Size

_COARSE_SHARE = 1 / 3
"""Of the size that matches the site. With a larger unit, rounding alone can move a size by a sixth of that."""
_FEW_UNITS = 2
"""A design with more units than this is larger than its site, as one that lives on exports is."""


def coarse_unit_alerts(
    sizes: Mapping[str, Size],
    axes: Mapping[str, Axis],
    design: Mapping[str, float],
    matching_sizes: Mapping[str, float],
    site_scale: str,
) -> Sequence[str]:
    """`matching_sizes` are of the site's own scale, which `site_scale` states, as in 'a mean demand of 5 kW'."""
    steps = []
    for name, matching_size in matching_sizes.items():
        axis = axes[name]
        is_large = axis.length > 1 and axis.unit_size > _COARSE_SHARE * matching_size
        if is_large and design[name] <= _FEW_UNITS * axis.unit_size:
            steps.append(f"{amount_text(axis.unit_size, sizes[name].unit, digits=4)} of {sizes[name].noun}")
    if not steps:
        return []
    return [
        f"The units are too coarse for {site_scale}: sizes go in steps of {list_text(steps)}. "
        "Smaller units may give a better design."
    ]
