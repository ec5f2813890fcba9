version: 2
description: Table 3 of the DGM² paper, the weight γ of the basis mixture.
# Without MIMIC-III, add --data ushcn,kddcup. The settings are those of dgm2-table1.
data:
  - {name: ushcn, set: {data.protocol: dense, trainer.max_epochs: 2, trainer.val_check_interval: 350}}
  - {name: kddcup, set: {data.protocol: dense, trainer.max_epochs: 7, trainer.val_check_interval: 100}}
  - {name: mimic3-forecast, set: {trainer.max_epochs: 20}}
models: [mean, linear, dgm2-o]
seeds: [0, 1, 2]
set:
  trainer.patience: 20
  model.learning_rate: 0.01
  model.schedule: cosine
  model.schedule_interval: step
sweep:
  model.gamma: [1.0, 0.0, 0.01, gate]
published: [dgm2-table3]
