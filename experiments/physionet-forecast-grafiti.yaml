version: 2
description: GraFITi and its rivals on PhysioNet 2012, under the GraFITi paper's protocol.
data: physionet-forecast
models:
  - mean
  - last-value
  - linear
  - {name: gru-ode, set: &rate {model.learning_rate: 0.005}}
  - {name: mtan, set: *rate}
  - {name: grafiti, set: *rate}
  - imts-mixer
  - apn
seeds: [0, 1, 2]
set:
  data.protocol: grafiti
  data.batch_size: 32
  trainer.max_epochs: 8
  model.schedule: cosine
published: [physionet-forecast]
