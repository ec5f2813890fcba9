"""Metrics that score each observed target once, in any batches and on any processes."""
