"""The load-following rule, for very many designs at once or for one design step by step.

Wind and PV serve the load. Surplus charges the battery, then is exported, then is curtailed. A deficit comes
from the battery, then from the tie line, then goes unserved. It is the operating strategy of the microgrid's
paper and, without a grid, of the firm plant's.

The kernels are imported where they are used, so that an answer from the cache does not wait for numba.
"""

import numpy as np

from engine.dispatch.parameters import Flows, PlantSizes, Profiles, StepParameters
from engine.dispatch.totals import Meter, total_names
from engine.runtime.arrays import Floats
from engine.runtime.threads import batch_size_for, in_batches


def simulate_totals(
    sizes: PlantSizes[Floats], profiles: Profiles, meter: Meter, parameters: StepParameters
) -> dict[str, Floats]:
    """Each of the declared totals, for every design."""
    from engine.dispatch.rule_kernels import LANES, fill_totals

    names = total_names(meter)
    designs = len(sizes.wind_kw)
    totals = np.empty((len(names), designs))
    in_batches(
        lambda start, stop: fill_totals(totals, start, stop, sizes, profiles, meter, parameters),
        designs,
        batch_size_for(designs, len(profiles.load_kw), LANES),
        f"Simulating {designs:,} designs",
    )
    return dict(zip(names, totals, strict=True))


def simulate_steps(sizes: PlantSizes[float], profiles: Profiles, parameters: StepParameters) -> Flows:
    """Every flow of one design in every step."""
    from engine.dispatch.rule_kernels import fill_flows

    net_kw = sizes.wind_kw * profiles.wind_pu + sizes.pv_kw * profiles.pv_pu - profiles.load_kw
    flows = Flows(*np.empty((len(Flows._fields), len(net_kw))))
    fill_flows(flows, net_kw, float(sizes.battery_kwh), parameters)
    return flows
