version: 2
description: CoGRUODE, its rivals and ablations on all of LSST in five folds, with half removed.
# The rivals are the two best in the paper's Table 2. The settings are those of lsst-missing, but
# with twice its 15 epochs, which are too few for HM on validation.
data: lsst
models:
  - majority
  - logistic
  - gru-dt
  - gru-ode
  - cogruode-hm
  - {name: cogruode-hm, set: {model.predict_from: marginal}}
  - {name: cogruode-hm, set: {model.dependence_input: values}}
seeds: [0, 1, 2]
set:
  data.folds: 5
  data.missing_rate: 0.5
  trainer.max_epochs: 30
  trainer.patience: 30
  model.parameter_budget: 15000
  model.dropout: 0.3
  model.weight_decay: 0.001
  model.learning_rate: 0.01
  model.schedule: cosine
