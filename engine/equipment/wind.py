"""Wind speed to turbine output."""

import numpy as np

from engine.runtime.arrays import Floats
from engine.scenario.equipment import Turbine

_EXPONENTS = {"linear": 1, "quadratic": 2, "cubic": 3}


def wind_output_pu(speed_m_per_s: Floats, measured_at_m: float, turbine: Turbine) -> Floats:
    """Lift the wind to the hub by the power law, v (h_hub / h)^shear, and apply the power curve."""
    lift: float = (turbine.hub_height_m / measured_at_m) ** turbine.shear_exponent
    return power_curve_pu(speed_m_per_s * lift, turbine)


def power_curve_pu(hub_m_per_s: Floats, turbine: Turbine) -> Floats:
    """(v^k - cut_in^k) / (rated^k - cut_in^k) up to the rated speed, or a table; zero above cut-out."""
    if turbine.curve == "table":
        speeds, outputs = np.transpose(turbine.curve_points)
        output_pu = np.interp(hub_m_per_s, speeds, outputs, left=0)
    else:
        k = _EXPONENTS[turbine.curve]
        cut_in = turbine.cut_in_m_per_s**k
        rated = turbine.rated_m_per_s**k
        output_pu = np.clip((hub_m_per_s**k - cut_in) / (rated - cut_in), 0, 1)
    return np.where(hub_m_per_s > turbine.cut_out_m_per_s, 0.0, output_pu)
