version: 1
description: CoGRUODE and its baselines on death in hospital, PhysioNet 2012.
data:
  - physionet
  - name: physionet
    # Chosen on validation: hourly rows, and decoupled weight decay.
    set: {data.bin_minutes: 60, trainer.max_epochs: 8, model.learning_rate: 0.005}
    models:
      - majority
      - logistic
      - xgboost
      - name: gru-d
        set: {model.hidden: 64, model.dropout: 0.3, model.optimizer: adamw, model.weight_decay: 0.3}
      - name: cogruode-hm
        set:
          model.marginal: 2
          model.learning_rate: 0.01
          model.dropout: 0.3
          model.optimizer: adamw
          model.weight_decay: 0.3
models:
  - majority
  - logistic
  - xgboost
  - {name: gru, set: {model.hidden: 64, model.dropout: 0.3}}
  - {name: gru-dt, set: {model.hidden: 64, model.dropout: 0.3}}
  - ct-gru
  - {name: gru-d, set: {model.hidden: 64, model.dropout: 0.3}}
  - ode-rnn
  - gru-ode
  - mgru-ode
  - ode-lstm
  - {name: cogruode-hv, set: {model.marginal: 2}}
  - {name: cogruode-hm, set: {model.marginal: 2}}
seeds: [0, 1, 2]
set:
  data.batch_size: 128
  trainer.max_epochs: 6
  model.learning_rate: 0.01
  model.time_scale: 0.02
  model.schedule: cosine
published:
  - data: physionet
    source: Memory Learning of Multivariate Asynchronous Time Series, Table 4
    protocol: >-
      Sets A and B against C, without the descriptors, with about a million parameters a model and
      the mean of five runs. AUPRC is the trapezoid area, not average precision.
    verdict: doubtful
    reason: >-
      The released loader builds the name of set C's file from set B's pattern, so its test
      patients are training patients, and its learning rate follows the test AUROC.
    figures:
      gru-dt: {auroc: 0.823, auprc: 0.474}
      ct-gru: {auroc: 0.780, auprc: 0.434}
      gru-d: {auroc: 0.853, auprc: 0.539}
      ode-rnn: {auroc: 0.688, auprc: 0.273}
      gru-ode: {auroc: 0.821, auprc: 0.480}
      mgru-ode: {auroc: 0.826, auprc: 0.484}
      ode-lstm: {auroc: 0.781, auprc: 0.420}
      cogruode-hv: {auroc: 0.913, auprc: 0.692}
      cogruode-hm: {auroc: 0.831, auprc: 0.485}
