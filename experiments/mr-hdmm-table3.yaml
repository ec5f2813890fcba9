version: 2
description: The MR-HDMM paper's Table 3, forecasting 30 days of USHCN from a year.
data: ushcn-multirate
models:
  [mean, last-value, seasonal-naive, linear, kf, var, dmm, hm-rnn, lstm, phased-lstm, mkf, mr-kf,
   mr-dmm, hdmm, mr-hdmm,
   # In this variant the slow rates have no layers of their own at all.
   {name: hdmm, set: {model.all_layers_emit: true}}]
seeds: [0, 1, 2]
set:
  trainer.max_epochs: 3
  model.schedule: cosine
  model.parameter_budget: 120000  # the paper gives all models about as many
published: [mr-hdmm-table3]
