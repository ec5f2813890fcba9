version: 2
description: CoGRUODE and its baselines on Human Activity, by person and on that paper's looser split.
data: activity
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
  data.split: [person, overlapping]
set:
  trainer.max_epochs: 20
  model.parameter_budget: 15000 # the paper gives all models about as many
  model.schedule: cosine
published: [cogruode-table3]
