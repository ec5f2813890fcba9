"""Where cells run. An executor is a function of the cells, the job and an observer."""
