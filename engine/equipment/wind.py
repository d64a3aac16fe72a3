"""Wind speed to turbine output."""

import numpy as np

from engine.runtime.arrays import Floats
from engine.scenario.equipment import Turbine

_CURVE_EXPONENTS = {"linear": 1, "quadratic": 2, "cubic": 3}


def wind_output_pu(speed_m_per_s: Floats, measured_at_m: float, turbine: Turbine) -> Floats:
    """Lift the wind to the hub, and apply the power curve.

    The lift is Hellman's power law, v × (hub height / height)^shear: Wu, Zhou and Liu (2014), equation 1.
    """
    lift: float = (turbine.hub_height_m / measured_at_m) ** turbine.shear_exponent
    return power_curve_pu(speed_m_per_s * lift, turbine)


def power_curve_pu(hub_m_per_s: Floats, turbine: Turbine) -> Floats:
    """Output per unit of rating: (v^k − cut-in^k) / (rated^k − cut-in^k) up to the rated speed, or a table.

    It is zero above cut-out. With k = 2 this is equation 2 of Wu, Zhou and Liu (2014), and with k = 1 it is
    equation 2 of Yang, Guo, Xiao and Tian (2020).
    """
    if turbine.curve == "table":
        speeds_m_per_s, outputs_pu = np.transpose(turbine.curve_points)
        output_pu = np.interp(hub_m_per_s, speeds_m_per_s, outputs_pu, left=0)
    else:
        exponent = _CURVE_EXPONENTS[turbine.curve]
        at_cut_in = turbine.cut_in_m_per_s**exponent
        at_rated = turbine.rated_m_per_s**exponent
        output_pu = np.clip((hub_m_per_s**exponent - at_cut_in) / (at_rated - at_cut_in), 0, 1)
    return np.where(hub_m_per_s > turbine.cut_out_m_per_s, 0.0, output_pu)
