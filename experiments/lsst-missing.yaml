version: 2
description: CoGRUODE and its baselines on LSST with values removed, on that paper's split.
# The paper's models read z-scores: --set data.scaling=zscore makes its figures comparable.
data: lsst
models:
  - majority
  - logistic
  - xgboost
  - gru-dt
  - ct-gru
  - gru-d
  - ode-rnn
  - gru-ode
  - mgru-ode
  - ode-lstm
  - cogruode-hv
  - cogruode-hm
seeds: [0, 1, 2]
sweep:
  data.missing_rate: [0.25, 0.5, 0.75]
set:
  data.split: random
  trainer.max_epochs: 15
  trainer.patience: 15
  model.parameter_budget: 15000 # the paper gives all models about as many
  model.dropout: 0.3
  model.weight_decay: 0.001
  model.learning_rate: 0.01
  model.schedule: cosine
published: [cogruode-table2]
