"""From an experiment, the flags and the registries' names to the cells to run."""
