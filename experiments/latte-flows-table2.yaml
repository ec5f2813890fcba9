version: 2
description: Table 2 of LatTe-Flows, the latent size, 30 steps to 20. Give --data for another panel.
# The paper's Table 2 is on private data from wearables, so it has no figures for any panel here.
data: {name: kddcup-panel, set: {data.test_windows: 90}}
models:
  - {name: last-value, sweep: {model.sampled: [false, true]}}
  - {name: mean, set: {model.sampled: true}}
  - {name: seasonal-naive, set: {model.sampled: true}}
  - {name: linear, set: {model.sampled: true}}
  - {name: latte-realnvp, sweep: {model.latent: [3, 4, 5, 16]}} # the paper's, and our default
  - deepvar
  - gp-copula
  - tempflow-maf
  - transformer-maf
seeds: [0, 1, 2]
set:
  data.context: 30
  data.horizon: 20
  trainer.max_epochs: 5
  trainer.limit_train_batches: 120
  model.schedule: cosine
