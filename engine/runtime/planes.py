"""A linear function of named sizes. Dispatch gives such planes as bounds, and a search cuts with them."""

from collections.abc import Mapping
from typing import NamedTuple


class Plane(NamedTuple):
    """height + the sum of slope × size."""

    height: float
    """Where every size is 0."""
    slopes: Mapping[str, float]
    """By the name of the size. The plane is level along any size that is left out."""

    def times(self, factor: float) -> "Plane":
        """The same in another unit."""
        slopes = {name: slope * factor for name, slope in self.slopes.items()}
        return Plane(self.height * factor, slopes)

    def plus(self, other: "Plane") -> "Plane":
        """The sum of the two functions."""
        slopes = dict(self.slopes)
        for name, slope in other.slopes.items():
            slopes[name] = slopes.get(name, 0.0) + slope
        return Plane(self.height + other.height, slopes)

    def lowered(self, by: float) -> "Plane":
        """With the same slopes."""
        return Plane(self.height - by, self.slopes)
