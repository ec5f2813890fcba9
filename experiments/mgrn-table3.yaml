version: 2
description: The four large sets of mGRN's Table 3, for a larger machine. See also lsst and uea-pendigits.
# DTW and weasel-muse run where they take under two hours and fit in memory. For the other sets,
# or with another data.name, give --models, and try --dry-run first.
data:
  - name: uea
    set: {data.name: CharacterTrajectories}
    models: [majority, logistic, xgboost, ed-1nn, dtw-1nn-i, dtw-1nn-d, weasel-muse, mlstm-fcn,
             tapnet, &mgrn {name: mgrn, set: {model.hidden: 32, model.dropout: 0.2}}]
  - name: uea
    sweep: {data.name: [FaceDetection, PhonemeSpectra]}
    models: [majority, logistic, xgboost, ed-1nn, mlstm-fcn, tapnet, *mgrn]
  - name: uea
    # This one is sized for two cores, as `lsst` is.
    set: {data.name: SpokenArabicDigits, model.parameter_budget: 40000, trainer.max_epochs: 20}
    models:
      [majority, logistic, xgboost, ed-1nn, dtw-1nn-d, mlstm-fcn,
       {name: mgrn, set: {model.dropout: 0.2}},
       # The authors' sizes and dropout, though not their 500 epochs.
       {name: mgrn, set: {model.parameter_budget: null, model.hidden: 64, model.joint_ratio: 4,
                          model.input_dropout: 0.1, model.dropout: 0.5}}]
seeds: [0, 1, 2]
set:
  data.batch_size: 128
  trainer.max_epochs: 60
  trainer.patience: 60
  model.learning_rate: 0.005
  model.weight_decay: 0.0001
  model.schedule: cosine
  model.mask: false
published: [mgrn-table3]
