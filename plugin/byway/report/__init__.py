"""Self-contained HTML pages: about a route, about a whole outage, and the parts of an assessment's."""

from byway.report.writing import write_report

__all__ = ["write_report"]
