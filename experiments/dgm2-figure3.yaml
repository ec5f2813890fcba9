version: 2
description: Figure 3 of the DGM² paper, forecasting as more of the input is hidden.
# The paper plots these errors without printing them, so there are no published figures here. The
# settings are those of dgm2-table1. The paper also has 0.2 and 0.6, and that table's other rivals.
data:
  - {name: ushcn, set: {data.protocol: dense, trainer.max_epochs: 2, trainer.val_check_interval: 350}}
  - {name: kddcup, set: {data.protocol: dense, trainer.max_epochs: 7, trainer.val_check_interval: 100}}
models: [mean, linear, lstm, gru-d, lgnet, dgm2-l, dgm2-o]
seeds: [0, 1, 2]
set:
  trainer.patience: 20
  model.learning_rate: 0.01
  model.schedule: cosine
  model.schedule_interval: step
sweep:
  data.missing_rate: [0.0, 0.4, 0.8]
