"""Models that map a fixed window of each channel on a grid to its whole horizon."""
