"""The outage report: one self-contained HTML page."""
