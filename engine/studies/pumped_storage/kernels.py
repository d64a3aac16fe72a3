"""Every design through one sample year, in one call that does not hold the GIL."""

import numpy as np

from engine.runtime.arrays import Floats, Integers
from engine.runtime.compiling import kernel
from engine.studies.pumped_storage.outage_kernels import History, resize_fleet
from engine.studies.pumped_storage.pumped_hydro import Station
from engine.studies.pumped_storage.pumped_hydro_kernels import LANES, run_year


@kernel(nogil=True)
def run_designs(
    totals: Floats,
    traces: Floats,
    schemes: Floats,
    units: Integers,
    wind: History,
    pv: History,
    wind_pu: Floats,
    pv_pu: Floats,
    station: Station,
) -> None:
    """`totals`, `schemes` and `units` have a table for each turn, with a column for each lane."""
    steps = len(wind_pu) + 1
    changes = np.zeros((2, steps, LANES))
    fleets = np.zeros((2, LANES), dtype=np.int64)
    for turn in range(len(schemes)):
        for kind, history in enumerate((wind, pv)):
            for lane in range(LANES):
                resize_fleet(changes[kind, :, lane], history, fleets[kind, lane], units[turn, kind, lane])
                fleets[kind, lane] = units[turn, kind, lane]
        run_year(totals[turn], schemes[turn], changes[0], changes[1], wind_pu, pv_pu, station, traces)
