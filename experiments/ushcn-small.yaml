version: 2
description: DGM² and its baselines on 5,000 windows of New York's USHCN stations, where they were tuned.
data: ushcn
models:
  - mean
  - last-value
  - seasonal-naive
  - linear
  - xgboost
  - analogues
  # The three models with a `search` had five trials each.
  - name: lstm
    set:
      model.parameter_budget: &size 22000
      model.learning_rate: 0.01
      trainer.max_epochs: 20 # it alone gains over 1 % on validation from the second ten
    search: &encoder
      model.learning_rate: &rates {low: 0.001, high: 0.03, log: true}
      model.dropout: [0.0, 0.1, 0.3]
  - name: gru-d
    set: {model.parameter_budget: *size, model.learning_rate: 0.0268, model.dropout: 0.1}
    search: *encoder
  - name: dgm2-l
    set: {model.parameter_budget: *size, model.learning_rate: 0.00651}
    search: {model.learning_rate: *rates, model.variance: [0.1, 0.25, 0.5]}
  - {name: dgm2-o, set: {model.parameter_budget: *size}}
  - {name: dgm2-plus, set: {model.parameter_budget: *size}}
seeds: [0, 1, 2]
set:
  trainer.max_epochs: 10
  trainer.patience: 10
  model.schedule: cosine
published: [dgm2-table1]
