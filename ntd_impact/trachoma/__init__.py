"""Four models of trachoma treatment. They are pure, and independent of the impact method.

The names in `__all__` are public. They take numbers or arrays.
"""

from ntd_impact.trachoma.delay import category, control_delay, critical_r0, r0_from_surveys

__all__ = ["category", "control_delay", "critical_r0", "r0_from_surveys"]
