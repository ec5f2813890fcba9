version: 1
description: DGM² and its baselines on Beijing's PM2.5 in 2017, 24 hours to 12.
data: kddcup
models:
  [mean, last-value, seasonal-naive, linear, xgboost, var, lstm, dmm, gru-i, gru-d, ipn, lgnet,
   latent-ode, dgm2-l, dgm2-o, dgm2-plus]
seeds: [0, 1, 2]
set:
  trainer.max_epochs: 10
  trainer.patience: 6
  model.schedule: cosine
published:
  - data: kddcup
    source: Wu et al. 2021, Table 1
    protocol: 243 windows split at random, with outliers beyond 3 deviations masked.
    verdict: different protocol
    reason: >-
      The released code splits the windows 106/15/122 at random, where the text says 70/10/20;
      here the last fifth of the year is the test split, and no outlier is masked. On the released
      test tensor the last value has RMSE 0.754 and MAE 0.439.
    figures:
      var: {rmse: 0.8164, mae: 0.5052}
      lstm: {rmse: 0.7465, mae: 0.5082}
      dmm: {rmse: 0.7067, mae: 0.5052}
      xgboost: {rmse: 0.8841, mae: 0.7580}
      gru-i: {rmse: 0.8233, mae: 0.5925}
      gru-d: {rmse: 0.7268, mae: 0.5051}
      ipn: {rmse: 0.7207, mae: 0.4834}
      lgnet: {rmse: 0.7346, mae: 0.5181}
      latent-ode: {rmse: 0.8226, mae: 0.5834}
      dgm2-l: {rmse: 0.6975, mae: 0.4748}
      dgm2-o: {rmse: 0.6835, mae: 0.4646}
