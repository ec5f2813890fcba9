"""The report: one HTML page with the verdicts, the tables and the figures."""
