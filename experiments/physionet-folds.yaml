version: 2
description: CoGRUODE-HV and its rivals on all of PhysioNet 2012 in five folds, in hourly rows.
# The options are those of physionet-seft. `gru-d` is the best rival in the paper's Table 4.
data: physionet
models:
  - majority
  - logistic
  - xgboost
  - gru-d
  - gru-ode
  - {name: cogruode-hv, set: {model.marginal: 1}} # with 2, that block alone is over the budget
seeds: [0, 1, 2]
set:
  data.folds: 5
  data.bin_minutes: 60
  data.batch_size: 128
  trainer.max_epochs: 8
  model.parameter_budget: 25000
  model.learning_rate: 0.01
  model.time_scale: 0.02
  model.dropout: 0.3
  model.optimizer: adamw
  model.weight_decay: 0.3
  model.schedule: cosine
