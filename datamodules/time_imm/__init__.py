"""The eight irregular data sets of Time-IMM (arXiv:2506.10412)."""
