version: 2
description: Which classifier is best overall. Twelve sparse or irregular sources, at one budget.
# The tasks and the roster were fixed before any of these runs. docs/suites.md gives the reasons.
data:
  - name: uea # These have gaps or unequal lengths of their own.
    sweep:
      data.name:
        [AllGestureWiimoteX, DodgerLoopDay, GestureMidAirD1, GesturePebbleZ1, JapaneseVowels,
         MelbournePedestrian, PLAID]
  - name: uea
    set: {data.missing_rate: 0.5}
    sweep: {data.name: [Libras, NATOPS, RacketSports]}
  - {name: lsst, set: {data.missing_rate: 0.5}}
  - {name: physionet, set: {data.split: seft, data.bin_minutes: 60}}
models: [majority, logistic, xgboost, twoview, rocket, mlstm-fcn, gru-d, mgrn, cogruode-hv]
seeds: [0, 1, 2]
set:
  data.batch_size: 32
  trainer.max_steps: 1200
  trainer.val_check_interval: 100
  trainer.patience: 12
