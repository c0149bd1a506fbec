"""What-if analysis: many outages against many pairs. docs/analysis.md is the manual."""

from byway.analysis.scenarios import Scenario, groups, n_minus_1, n_minus_2
from byway.analysis.sweeps.results import Impact, Sweep
from byway.analysis.sweeps.sweeping import sweep

__all__ = ["Impact", "Scenario", "Sweep", "groups", "n_minus_1", "n_minus_2", "sweep"]
