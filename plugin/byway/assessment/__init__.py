"""Every outage of a network, weighed by its traffic. docs/assessment.md is the manual."""

from byway.assessment.assessing import assess
from byway.assessment.demand import Demand
from byway.assessment.results import Assessment, Harm

__all__ = ["Assessment", "Demand", "Harm", "assess"]
