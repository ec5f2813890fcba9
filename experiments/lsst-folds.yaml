version: 2
description: CoGRUODE and its strongest rivals on all of LSST in five folds, with half removed.
# The settings are those of lsst-missing. The rivals are the two best in the paper's Table 2.
data: lsst
models: [majority, logistic, gru-dt, gru-ode, cogruode-hm]
seeds: [0, 1, 2]
set:
  data.folds: 5
  data.missing_rate: 0.5
  trainer.max_epochs: 15
  trainer.patience: 15
  model.parameter_budget: 15000
  model.dropout: 0.3
  model.weight_decay: 0.001
  model.learning_rate: 0.01
  model.schedule: cosine
