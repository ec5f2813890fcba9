version: 2
description: Which forecaster is best overall. Twelve sparse or irregular sources, at one budget.
# The tasks and the roster were fixed before any of these runs. docs/suites.md gives the reasons.
data:
  - name: time-imm
    sweep: {data.name: [CESNET, ClusterTrace, FNSPID, GDELT]}
  - name: time-imm
    sweep: {data.name: [EPA-Air, ILINet, RepoHealth, StudentLife]}
    # The last two models need a regular grid.
    models: &on_a_grid
      [mean, last-value, linear, xgboost, twoview, gru-d, imts-mixer, dgm2-l, mgrn, cogruode-hv,
       mr-hdmm, latte-realnvp]
  - {name: exchange, set: {data.missing_rate: 0.5}, models: *on_a_grid}
  - {name: mimic3-forecast, set: {data.demo: true}, models: *on_a_grid}
  - {name: ushcn, models: *on_a_grid}
  - physionet-forecast
models: [mean, last-value, linear, xgboost, twoview, gru-d, imts-mixer, dgm2-l, mgrn, cogruode-hv]
seeds: [0, 1, 2]
set:
  score.headline: mse
  data.batch_size: 32
  trainer.max_steps: 1200
  trainer.val_check_interval: 100
  trainer.patience: 12
