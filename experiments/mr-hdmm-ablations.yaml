version: 2
description: MR-HDMM's forecasts against its two ablations, on five times the test origins.
# The sizes and the 315 steps are those of mr-hdmm-table3.
data: {name: ushcn-multirate, set: {data.protocol: dense}}
models: [mean, last-value, mr-dmm, {name: hdmm, set: {model.all_layers_emit: true}}, mr-hdmm]
seeds: [0, 1, 2, 3, 4]
set:
  trainer.max_epochs: 3
  trainer.limit_train_batches: 105
  model.schedule: cosine
  model.parameter_budget: 120000
