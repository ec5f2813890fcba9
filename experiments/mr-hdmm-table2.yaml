version: 2
description: The MR-HDMM paper's Table 2, forecasting a day of MIMIC-III from two, in five folds.
data: mimic3-multirate
models:
  [mean, last-value, seasonal-naive, linear, kf, var, dmm, hm-rnn, lstm, phased-lstm, mkf, mr-kf,
   mr-dmm, hdmm, mr-hdmm,
   # In this variant the slow rates have no layers of their own at all.
   {name: hdmm, set: {model.all_layers_emit: true}}]
sweep: {data.fold: [0, 1, 2, 3, 4]}
set:
  trainer.max_epochs: 20
  model.schedule: cosine
  model.parameter_budget: 60000  # the paper gives all models about as many
published: [mr-hdmm-table2]
