"""The sites and load profiles that a scenario can name. The data ships with pvlib and demandlib."""

from typing import Literal, NamedTuple


class SampleSite(NamedTuple):
    town: str
    region: str
    format: Literal["tmy2", "tmy3", "try"]
    file: str


def _german(number: int, town: str, region: str) -> SampleSite:
    return SampleSite(town, region, "try", f"TRY2010_{number:02}_Jahr.dat")


SITES = {
    "sand-point": SampleSite("Sand Point", "Alaska", "tmy3", "703165TY.csv"),
    "greensboro": SampleSite("Greensboro", "North Carolina", "tmy3", "723170TYA.CSV"),
    "miami": SampleSite("Miami", "Florida", "tmy2", "12839.tm2"),
    "bremerhaven": _german(1, "Bremerhaven", "North Sea"),
    "rostock": _german(2, "Rostock", "Baltic Sea"),
    "hamburg": _german(3, "Hamburg", "Germany"),
    "potsdam": _german(4, "Potsdam", "Germany"),
    "essen": _german(5, "Essen", "Germany"),
    "bad-marienberg": _german(6, "Bad Marienberg", "Germany"),
    "kassel": _german(7, "Kassel", "Germany"),
    "braunlage": _german(8, "Braunlage", "Harz"),
    "chemnitz": _german(9, "Chemnitz", "Germany"),
    "hof": _german(10, "Hof", "Germany"),
    "fichtelberg": _german(11, "Fichtelberg", "Ore Mountains"),
    "mannheim": _german(12, "Mannheim", "Upper Rhine"),
    "muehldorf": _german(13, "Mühldorf", "Bavaria"),
    "stoetten": _german(14, "Stötten", "Swabian Jura"),
    "garmisch": _german(15, "Garmisch", "Alps"),
}


class SampleLoad(NamedTuple):
    label: str
    bdew_profile: str


LOADS = {
    "households": SampleLoad("Households", "H25"),
    "commerce": SampleLoad("Shops and offices", "G25"),
    "farms": SampleLoad("Farms", "L25"),
}
