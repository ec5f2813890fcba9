version: 2
description: DGM² and its baselines on all of New York's USHCN stations, 80 days to 20.
data: {name: ushcn, set: {data.protocol: dense}}
# The options that were tuned in `ushcn-small` were tried against one or two others on this
# validation split, as were the numbers of steps. The two LSTM models have widths that are multiples
# of 8, which a CPU runs up to twice as fast as those next to them.
# `dgm2-o` would add a third to the time, and validation does
# not tell it from `dgm2-l`.
models:
  - mean
  - last-value
  - linear
  - xgboost
  - analogues
  - name: lstm
    set: {model.hidden: 64, model.learning_rate: 0.01, trainer.limit_train_batches: 500}
    search: &encoder
      model.learning_rate: &rates {low: 0.001, high: 0.03, log: true}
      model.dropout: [0.0, 0.1, 0.3]
  - name: gru-d
    set: {model.parameter_budget: &size 22500, model.learning_rate: 0.01}
    search: *encoder
  - name: dgm2-l
    set: {model.parameter_budget: *size, model.learning_rate: 0.013}
    search: {model.learning_rate: *rates, model.variance: [0.1, 0.25, 0.5]}
seeds: [0, 1, 2, 3, 4]
set:
  trainer.max_epochs: 2
  trainer.limit_train_batches: 350 # of the 500, drawn anew for each epoch
  trainer.patience: 10
  model.schedule: cosine
  model.schedule_interval: step
published: [dgm2-table1]
