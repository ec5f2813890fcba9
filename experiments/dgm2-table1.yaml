version: 2
description: Table 1 of the DGM² paper, eleven forecasters on three data sets.
# Without MIMIC-III, add --data ushcn,kddcup. The learning rate and the 700 steps are those that
# validation chose for `gru-d` in the experiment `ushcn`.
data:
  - {name: ushcn, set: {data.protocol: dense, trainer.max_epochs: 2, trainer.val_check_interval: 350}}
  - {name: kddcup, set: {data.protocol: dense, trainer.max_epochs: 7, trainer.val_check_interval: 100}}
  - {name: mimic3-forecast, set: {trainer.max_epochs: 20}}
models:
  [mean, last-value, seasonal-naive, linear, var, lstm, dmm, xgboost, gru-i, gru-d, ipn, lgnet,
   latent-ode, dgm2-l, dgm2-o]
seeds: [0, 1, 2]
set:
  trainer.patience: 20
  model.learning_rate: 0.01
  model.schedule: cosine
  model.schedule_interval: step
published: [dgm2-table1]
