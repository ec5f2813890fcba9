version: 1
description: mGRN and its baselines on ten simulated pairs of stocks, beside the best predictor.
data: simulation
# The paper's sizes, of about 1,800 parameters each. Groups are one a channel, or one a stock.
models:
  - ridge
  - {name: lstm, set: {model.hidden: 14}}
  - {name: gru, set: {model.hidden: 17}}
  - {name: channel-lstm, set: {model.groups: 2, model.hidden: 4, model.joint_ratio: 2}}
  - {name: channel-lstm, set: {model.hidden: 2, model.joint_ratio: 2}}
  - {name: mgrn, set: {model.groups: 2, model.hidden: 8, model.joint_ratio: 2}}
  - {name: mgrn, set: {model.hidden: 4, model.joint_ratio: 2}}
seeds: [0] # the ten paths are the repetitions
sweep:
  data.pair: [IBM-KO, BA-CAT, DWDP-JNJ, CVX-PG, IBM-JNJ, NKE-WMT, BA-PG, INTC-KO, AAPL-NKE, MMM-DIS]
set:
  data.batch_size: 256
  trainer.max_epochs: 10
  trainer.patience: 10
  model.learning_rate: 0.01
  model.weight_decay: 0.0
  model.initialisation: uniform  # the authors'
  model.schedule: cosine
  model.mask: false
published:
  - data: simulation
    source: Zhang et al. 2021, Table 1
    protocol: >-
      The mean over all ten pairs, on the authors' own paths, with λ and the learning rate tuned
      for each model. gap_percent is the excess over the best predictor's error.
    verdict: different protocol
    reason: >-
      The paths differ, and the best predictor's own error is 21.64 on the authors' test segments
      and 24.64 on their validation segments. Only the gap, averaged over pairs, can be compared.
    figures:
      lstm: {mse_raw: 22.26, gap_percent: 2.87}
      gru: {mse_raw: 22.20, gap_percent: 2.59}
      channel-lstm (two groups): {mse_raw: 22.06, gap_percent: 1.94}
      channel-lstm: {mse_raw: 21.93, gap_percent: 1.34}
      mgrn (two groups): {mse_raw: 21.91, gap_percent: 1.25}
      mgrn: {mse_raw: 21.88, gap_percent: 1.11}
      best predictor: {mse_raw: 21.64}
