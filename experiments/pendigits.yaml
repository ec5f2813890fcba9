version: 1
description: mGRN and its baselines on PenDigits, with the archive's split.
data: uea
models:
  - majority
  - logistic
  - xgboost
  - ed-1nn
  - dtw-1nn-i
  - dtw-1nn-d
  - weasel-muse
  - mlstm-fcn
  - tapnet
  - {name: mgrn, set: {model.hidden: 64, model.dropout: 0.2}}
seeds: [0, 1, 2]
set:
  data.name: PenDigits
  data.batch_size: 128
  trainer.max_epochs: 20
  trainer.patience: 20
  model.learning_rate: 0.005
  model.weight_decay: 0.0001
  model.schedule: cosine
  model.mask: false
published:
  - data: uea
    where: {data.name: PenDigits, data.split: archive}
    source: Zhang et al. 2021, Table 3; all but mGRN from Zhang et al. 2020
    protocol: Trained on the whole TRAIN file, with no validation split.
    verdict: different protocol
    reason: >-
      mGRN's released code scores the test set after every epoch and reports the best epoch of the
      best of three runs. Ours holds out 15 % of TRAIN and scores the test set once.
    figures:
      mgrn: {accuracy: 0.989}
      tapnet: {accuracy: 0.980}
      mlstm-fcn: {accuracy: 0.978}
      weasel-muse: {accuracy: 0.948}
  - data: uea
    where: {data.name: PenDigits, data.split: archive}
    source: Zhang et al. 2021, Table 3, nearest neighbours
    protocol: The archive's split, without normalisation.
    verdict: comparable
    reason: The methods are deterministic, and ours also search the whole TRAIN file.
    figures:
      ed-1nn: {accuracy: 0.973}
      dtw-1nn-i: {accuracy: 0.939}
      dtw-1nn-d: {accuracy: 0.977}
