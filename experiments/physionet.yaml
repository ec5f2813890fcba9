version: 2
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
        set: {model.dropout: 0.3, model.optimizer: adamw, model.weight_decay: 0.3}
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
  - {name: gru, set: {model.dropout: 0.3}}
  - {name: gru-dt, set: {model.dropout: 0.3}}
  - ct-gru
  - {name: gru-d, set: {model.dropout: 0.3}}
  - ode-rnn
  - gru-ode
  - mgru-ode
  - ode-lstm
  - {name: cogruode-hv, set: {model.marginal: 1}}
  - {name: cogruode-hm, set: {model.marginal: 2}}
seeds: [0, 1, 2]
set:
  data.batch_size: 128
  trainer.max_epochs: 6
  model.parameter_budget: 25000 # the paper gives all models about as many
  model.learning_rate: 0.01
  model.time_scale: 0.02
  model.schedule: cosine
published: [cogruode-table4]
