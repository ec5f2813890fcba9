version: 1
description: DGM² and its baselines on New York's USHCN stations, 80 days to 20.
data: ushcn
models:
  - mean
  - last-value
  - seasonal-naive
  - linear
  - xgboost
  - analogues
  - lstm
  - gru-d
  # DGM² starts from k-means, and needs half the epochs of the other networks.
  - {name: dgm2-l, set: {trainer.max_epochs: 10}}
  - {name: dgm2-o, set: {trainer.max_epochs: 10}}
  - {name: dgm2-plus, set: {trainer.max_epochs: 10}}
seeds: [0, 1, 2]
set:
  trainer.max_epochs: 20
  trainer.patience: 6
  model.schedule: cosine
published:
  - data: ushcn
    source: Wu et al. 2021, Table 1
    protocol: 5,000 windows split at random, with outliers beyond 3 deviations masked.
    verdict: doubtful
    reason: >-
      The released parser takes every five lines as the five channels without reading the element
      name, and the released test tensor has its temperatures in all five columns. On that tensor
      the mean of the last 7 days has RMSE 0.486.
    figures:
      var: {rmse: 0.9811, mae: 0.7927}
      lstm: {rmse: 0.6340, mae: 0.4456}
      dmm: {rmse: 0.6068, mae: 0.4058}
      xgboost: {rmse: 0.8664, mae: 0.7816}
      gru-i: {rmse: 0.9491, mae: 0.7764}
      gru-d: {rmse: 0.9695, mae: 0.7912}
      ipn: {rmse: 0.6097, mae: 0.4204}
      lgnet: {rmse: 0.5883, mae: 0.3841}
      latent-ode: {rmse: 0.6171, mae: 0.4216}
      dgm2-l: {rmse: 0.5426, mae: 0.3848}
      dgm2-o: {rmse: 0.4983, mae: 0.3367}
