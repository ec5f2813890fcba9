version: 2
description: Death in hospital on SeFT's split of PhysioNet 2012, in hourly rows.
data: physionet
# The networks with a `search` had five trials each, on the validation stays of data.split=challenge.
models:
  - majority
  - logistic
  - xgboost
  - name: gru
    set: {model.learning_rate: 0.00619}
    search: &space
      model.learning_rate: {low: 0.002, high: 0.03, log: true}
      model.weight_decay: [0.1, 0.3, 1.0]
  - {name: gru-d, set: {model.learning_rate: 0.01}, search: *space}
  - {name: cogruode-hm, set: {model.learning_rate: 0.00889, model.marginal: 2}, search: *space}
  # At the others' size, its keys would leave no room for its other layers.
  - {name: seft, set: {model.parameter_budget: null, model.learning_rate: 0.005}}
ensemble: [logistic, xgboost, gru, gru-d, cogruode-hm]
seeds: [0, 1, 2]
set:
  data.split: seft
  data.bin_minutes: 60
  data.batch_size: 128
  trainer.max_epochs: 8
  model.parameter_budget: 25000
  model.time_scale: 0.02
  model.dropout: 0.3
  model.optimizer: adamw
  model.weight_decay: 0.3
  model.schedule: cosine
published: [physionet-splits]
