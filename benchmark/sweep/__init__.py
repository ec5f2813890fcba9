"""Executing a plan: processes, hardware, clusters, progress, tuning and W&B."""
