version: 1
description: The four large sets of mGRN's Table 3, for a larger machine. See also lsst and pendigits.
data: uea
sweep:
  data.name: [CharacterTrajectories, FaceDetection, PhonemeSpectra, SpokenArabicDigits]
# Three of the paper's baselines are left to --models, a set at a time: dtw-1nn-i and dtw-1nn-d come
# to about 28 core-hours, and weasel-muse passed 4 GB on a single channel of 2,500 cases.
models:
  - majority
  - logistic
  - xgboost
  - ed-1nn
  - mlstm-fcn
  - tapnet
  - {name: mgrn, set: {model.hidden: 32, model.dropout: 0.2}}
seeds: [0, 1, 2]
set:
  data.batch_size: 128
  trainer.max_epochs: 60
  trainer.patience: 60
  model.learning_rate: 0.005
  model.weight_decay: 0.0001
  model.schedule: cosine
  model.mask: false
published:
  - &trained
    data: uea
    where: {data.name: CharacterTrajectories, data.split: archive}
    source: Zhang et al. 2021, Table 3; all but mGRN from Zhang et al. 2020
    protocol: Trained on the whole TRAIN file, with no validation split.
    verdict: different protocol
    reason: >-
      mGRN's released code scores the test set after every epoch and reports the best epoch of the
      best of three runs. Ours holds out 15 % of TRAIN and scores the test set once.
    figures:
      mgrn: {accuracy: 0.995}
      tapnet: {accuracy: 0.997}
      mlstm-fcn: {accuracy: 0.985}
      weasel-muse: {accuracy: 0.990}
  - &neighbours
    data: uea
    where: {data.name: CharacterTrajectories, data.split: archive}
    source: Zhang et al. 2021, Table 3, nearest neighbours
    protocol: The archive's split, without normalisation.
    verdict: comparable
    reason: The methods are deterministic, and ours also search the whole TRAIN file.
    figures:
      ed-1nn: {accuracy: 0.964}
      dtw-1nn-i: {accuracy: 0.969}
      dtw-1nn-d: {accuracy: 0.990}
  - <<: *trained
    data: uea
    where: {data.name: FaceDetection, data.split: archive}
    figures:
      mgrn: {accuracy: 0.596}
      tapnet: {accuracy: 0.556}
      mlstm-fcn: {accuracy: 0.545}
      weasel-muse: {accuracy: 0.545}
  - <<: *neighbours
    data: uea
    where: {data.name: FaceDetection, data.split: archive}
    figures:
      ed-1nn: {accuracy: 0.519}
      dtw-1nn-i: {accuracy: 0.513}
      dtw-1nn-d: {accuracy: 0.529}
  - <<: *trained
    data: uea
    where: {data.name: PhonemeSpectra, data.split: archive}
    figures:
      mgrn: {accuracy: 0.227}
      tapnet: {accuracy: 0.175}
      mlstm-fcn: {accuracy: 0.110}
      weasel-muse: {accuracy: 0.190}
  - <<: *neighbours
    data: uea
    where: {data.name: PhonemeSpectra, data.split: archive}
    figures:
      ed-1nn: {accuracy: 0.104}
      dtw-1nn-i: {accuracy: 0.151}
      dtw-1nn-d: {accuracy: 0.151}
  - <<: *trained
    data: uea
    where: {data.name: SpokenArabicDigits, data.split: archive}
    figures:
      mgrn: {accuracy: 0.997}
      mlstm-fcn: {accuracy: 0.990}
      weasel-muse: {accuracy: 0.982}
