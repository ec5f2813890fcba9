"""The simulated pairs of stocks on which mGRN was first tested."""
