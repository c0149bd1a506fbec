"""What-if analysis: many outages against many pairs. docs/analysis.md is the manual."""

from byway.analysis.results import Impact, Sweep
from byway.analysis.scenarios import Scenario, n_minus_1, n_minus_2
from byway.analysis.sweeping import sweep

__all__ = ["Impact", "Scenario", "Sweep", "n_minus_1", "n_minus_2", "sweep"]
