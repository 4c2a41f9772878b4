"""How `false_alarm_rate` is shared among the tests that allow for noise.

With a baseline file the shares sum to at most 1, and so do those with a base.
"""

# Each of three kinds of broken case: in a steady baseline, sure, and nearly sure.
BROKEN = 0.05
DRIFT = 0.5
SLICES = 0.15

BROKEN_AGAINST_BASE = 0.2
DRIFT_AGAINST_BASE = 0.3
SLICES_AGAINST_BASE = 0.1
