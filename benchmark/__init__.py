"""Experiments to results: plans, runs, executors, the result store and its analysis."""
