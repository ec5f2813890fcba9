version: 2
description: Format version 3 of baselines, version 2 of checkpoints, and a row of `speed`.
data: {name: synthetic, set: {data.series: 30}}
models: [mean, gru]
set: {model.hidden: 2, trainer.max_epochs: 5}
