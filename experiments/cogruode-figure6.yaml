version: 2
description: Figure 6 of the CoGRUODE paper, both variants and GRU-ODE as more of LSST is removed.
# The settings are those of lsst-missing.
data: lsst
models: [majority, logistic, gru-ode, cogruode-hv, cogruode-hm]
seeds: [0, 1, 2]
sweep:
  data.missing_rate: [0.0, 0.1, 0.25, 0.4, 0.5, 0.6, 0.75, 0.9, 0.95]
set:
  data.split: random
  trainer.max_epochs: 15
  trainer.patience: 15
  model.parameter_budget: 15000
  model.dropout: 0.3
  model.weight_decay: 0.001
  model.learning_rate: 0.01
  model.schedule: cosine
