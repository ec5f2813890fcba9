version: 1
description: Format version 1 of everything that users store.
data: {name: synthetic, set: {data.series: 30}, models: [mean, gru]}
models: [{name: gru, sweep: {model.hidden: [2]}}]
seeds: [0]
devices: [1]
strategies: [ddp]
set: {trainer.max_epochs: 2, model.hidden: 2}
sweep: {trainer.precision: [32-true]}
published:
  - data: synthetic
    where: {data.series: 400}
    source: An example
    protocol: An example.
    verdict: different protocol
    reason: An example.
    figures: {gru: {mse: 1.0}}
