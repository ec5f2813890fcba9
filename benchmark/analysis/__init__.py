"""Plain functions over stored results: statistics, tables and the regression gate."""
