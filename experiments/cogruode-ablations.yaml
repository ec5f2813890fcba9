version: 1
description: >-
  CoGRUODE's ablations (a) to (e), on LSST with half of the readings missing. The paper gives their
  results as a figure only.
data:
  - name: lsst
    set: {data.split: random, data.missing_rate: 0.5}
models:
  - majority
  - logistic
  - name: cogruode-hm  # (a), (b), (c)
    sweep: &memories {model.predict_from: [both, marginal, dependence]}
  - name: cogruode-hm  # (d), (e)
    sweep: &inputs {model.dependence_input: [memory, values]}
  - name: cogruode-hv
    sweep: *memories
  - name: cogruode-hv
    sweep: *inputs
seeds: [0, 1, 2]
set:
  trainer.max_epochs: 30
  trainer.patience: 30
  model.hidden: 48
  model.dropout: 0.3
  model.weight_decay: 0.001
  model.learning_rate: 0.01
  model.schedule: cosine
published:
  - data: lsst
    where: {data.split: random, data.missing_rate: 0.5}
    source: Memory Learning of Multivariate Asynchronous Time Series, Table 2
    protocol: >-
      The whole model, ablation (a), on a random 70/15/15 split with half of each variable's steps
      removed; z-scores, about 0.28 million parameters, 100 epochs.
    verdict: different protocol
    reason: >-
      The paper's models read z-scores, and ours are smaller and read asinh-scaled values unless
      `data.scaling=zscore`. The split and the missing readings are another draw: 740 test series
      give a standard error of 1.8 points.
    figures:
      cogruode-hm: {accuracy: 0.58000}
      cogruode-hv: {accuracy: 0.57270}
