"""Standard load profiles from demandlib."""

import warnings

from engine.runtime.cache import cached
from engine.scenario.samples import LOADS
from engine.series.calendar import SAMPLE_YEAR, Series

# demandlib uses pandas idioms that are on their way out; a user can do nothing about that.
warnings.filterwarnings("ignore", category=DeprecationWarning, module="demandlib")
warnings.filterwarnings("ignore", category=FutureWarning, module="demandlib")


def standard_load_kw(name: str, annual_kwh: float) -> Series:
    shape = _one_kwh_a_year(name)
    return Series(shape.calendar, shape.values * annual_kwh)


@cached(megabytes=2)
def _one_kwh_a_year(name: str) -> Series:
    import demandlib

    calendar = SAMPLE_YEAR.with_step(15)
    power_kw = getattr(demandlib.bdew, LOADS[name].bdew_profile)(calendar.times()).to_numpy(float)
    return Series(calendar, power_kw / (power_kw.sum() * calendar.step_hours))
