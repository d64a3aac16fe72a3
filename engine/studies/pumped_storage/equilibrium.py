"""The level output that wind and PV could hold all year, if their storage had no limits."""

from engine.runtime.arrays import Floats


def equilibrium_kw(output_kw: Floats, efficiency: float) -> float:
    """The level at which Σ deficit = efficiency × Σ surplus (Xu et al., equation 14).

    The difference is convex and piecewise linear, so Newton's method from the mean reaches its root exactly. Each
    step is a mean of the output, in which a deficit has the weight 1 and a surplus that of the efficiency.
    """
    level_kw = float(output_kw.mean())
    while True:
        is_deficit = output_kw < level_kw
        weights = efficiency + (1 - efficiency) * is_deficit
        next_level_kw = float((weights * output_kw).sum() / weights.sum())
        if next_level_kw >= level_kw:
            return level_kw
        level_kw = next_level_kw
