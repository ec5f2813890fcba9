version: 2
description: Format version 3 of results, and version 2 of scores.
data: {name: synthetic, set: {data.series: 30, data.folds: 2}}
models: [mean, gru]
set: {model.hidden: 2, trainer.max_epochs: 2}
