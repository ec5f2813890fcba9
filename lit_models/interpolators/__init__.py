"""Classical ways to fill the gaps in a series."""
