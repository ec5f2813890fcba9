version: 2
description: DGM² and its baselines on Beijing's PM2.5 in 2017, 24 hours to 12.
data: kddcup
models:
  [mean, last-value, seasonal-naive, linear, xgboost, var, lstm, dmm, gru-i, gru-d, ipn, lgnet,
   latent-ode, dgm2-l, dgm2-o, dgm2-plus, dlinear, patchtst,
   # These options restore its own budget.
   {name: twoview, set: {trainer.max_epochs: 12, trainer.val_check_interval: 100, trainer.patience: 12}}]
seeds: [0, 1, 2]
set:
  trainer.max_epochs: 10
  trainer.patience: 6
  model.schedule: cosine
published: [dgm2-table1]
