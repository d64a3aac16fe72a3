import numpy as np
import pytest

from engine.equipment.wind import power_curve_pu, wind_output_pu
from engine.scenario.equipment import Turbine


@pytest.mark.parametrize(("curve", "at_six"), [("linear", 3 / 9), ("quadratic", 27 / 135), ("cubic", 189 / 1701)])
def test_the_three_curves_by_hand(curve, at_six):
    turbine = Turbine(curve=curve, cut_in_m_per_s=3, rated_m_per_s=12, cut_out_m_per_s=25)
    assert power_curve_pu(np.array([0, 3, 6, 12, 25, 25.01]), turbine) == pytest.approx([0, 0, at_six, 1, 1, 0])


def test_a_table_is_interpolated_and_held_up_to_cut_out():
    turbine = Turbine(curve="table", curve_points=[[4, 0.1], [8, 0.5], [12, 0.9]])
    assert power_curve_pu(np.array([3.9, 4, 7, 20, 26]), turbine) == pytest.approx([0, 0.1, 0.4, 0.9, 0])


def test_sixteen_times_the_height_doubles_the_wind_at_a_shear_of_a_quarter():
    turbine = Turbine(curve="linear", hub_height_m=160, shear_exponent=0.25, cut_in_m_per_s=0, rated_m_per_s=10)
    assert wind_output_pu(np.array([4.0]), 10, turbine) == pytest.approx([0.8])
