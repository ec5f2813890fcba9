version: 2
description: Format version 2 of results, experiment files and baselines.
exclusive: true
data: {name: synthetic, set: {data.series: 30}}
models: [mean, {name: gru, search: {model.hidden: [2, 4], model.dropout: {low: 0, high: 0.5}}}]
set:
  model.hidden: 2
  score.metrics: [{class_path: R2Score, name: r2}]
  trainer.callbacks: LearningRateMonitor
  trainer.max_epochs: 2
