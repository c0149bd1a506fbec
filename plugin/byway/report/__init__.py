"""One self-contained HTML page about one route under one outage."""

from byway.report.page import write_report

__all__ = ["write_report"]
