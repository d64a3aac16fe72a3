"""Synthetic gusts and clouds, for weather that is known only by the hour or the quarter.

Each function takes one value a minute, held over the steps of its source, and keeps their mean. The period is
taken to repeat, so its end runs smoothly into its start.
"""

import numpy as np

from engine.runtime.arrays import Floats

_GUST_MEMORY_MINUTES = 6
_CLOUD_MEMORY_MINUTES = 12
"""Both are assumptions. A shorter memory gives steeper ramps, and so calls for more battery."""
_CLOUD_EDGE_SHARPNESS = 2
"""The higher it is, the more the light jumps between full sun and full shade."""
_BRIGHTEST_W_PER_M2 = 1100
"""About the most that a clear sky gives a panel. The sun between clouds is kept near it."""


def smoothed(held: Floats, step_minutes: int) -> Floats:
    """Straight lines between the middles of the steps."""
    shifts = range(-(step_minutes // 2), step_minutes - step_minutes // 2)
    lines: Floats = np.mean([np.roll(held, shift) for shift in shifts], axis=0)
    return lines


def with_gusts(speed_m_per_s: Floats, turbulence: float, random: np.random.Generator) -> Floats:
    """`turbulence` is the standard deviation of the minute's mean speed, as a share of the speed."""
    gusts = turbulence * _noise(len(speed_m_per_s), _GUST_MEMORY_MINUTES, random)
    return _with_mean_of(speed_m_per_s, speed_m_per_s * np.maximum(1 + gusts, 0))


def with_clouds(light_w_per_m2: Floats, swing: float, random: np.random.Generator) -> Floats:
    """Sun and shade take turns, up to `swing` above and below the light. A bright sky has few clouds."""
    sunshine = np.tanh(_CLOUD_EDGE_SHARPNESS * _noise(len(light_w_per_m2), _CLOUD_MEMORY_MINUTES, random))
    swing_w_per_m2 = np.clip(_BRIGHTEST_W_PER_M2 - light_w_per_m2, 0, swing * light_w_per_m2)
    return _with_mean_of(light_w_per_m2, light_w_per_m2 + swing_w_per_m2 * sunshine)


def _noise(minutes: int, memory_minutes: float, random: np.random.Generator) -> Floats:
    """Normal values with a mean of 0 and a spread of 1, which forget their past exponentially."""
    kept = np.exp(-1 / memory_minutes - 2j * np.pi * np.fft.rfftfreq(minutes))
    noise = np.fft.irfft(np.fft.rfft(random.standard_normal(minutes)) / (1 - kept), minutes)
    standard: Floats = (noise - noise.mean()) / (noise.std() or 1)
    return standard


def _with_mean_of(original: Floats, varied: Floats) -> Floats:
    return varied * float(original.mean() / varied.mean()) if varied.any() else varied
