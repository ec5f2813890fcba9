version: 1
description: mGRN and its baselines on the four clinical tasks of the MIMIC-III benchmark.
# mgrn has the sizes and dropouts that its authors chose. The LSTMs get as many parameters.
# The two per-hour tasks have three million labels in the full release, and there they want a GPU.
data:
  - name: mimic3-mortality
    set: {model.dropout: 0.5}
    models:
      - majority
      - logistic
      - {name: lstm, set: {model.parameter_budget: 23000}}
      - {name: channel-lstm, set: {model.parameter_budget: 23000}}
      - {name: mgrn, set: {model.hidden: 8, model.joint_ratio: 8, model.input_dropout: 0.1}}
  - name: mimic3-decompensation
    set: {model.dropout: 0.5}
    models:
      - majority
      - logistic
      - {name: lstm, set: {model.parameter_budget: 590000}}
      - {name: channel-lstm, set: {model.parameter_budget: 590000}}
      - {name: mgrn, set: {model.hidden: 64, model.joint_ratio: 4, model.input_dropout: 0.1}}
  - name: mimic3-los
    set: {model.dropout: 0.3}
    models:
      - majority
      - logistic
      - {name: lstm, set: {model.parameter_budget: 290000}}
      - {name: channel-lstm, set: {model.parameter_budget: 290000}}
      - {name: mgrn, set: {model.hidden: 32, model.joint_ratio: 8, model.input_dropout: 0.3}}
  - name: mimic3-phenotype
    set: {model.dropout: 0.1}
    models:
      - majority
      - logistic
      - {name: lstm, set: {model.parameter_budget: 107000}}
      - {name: channel-lstm, set: {model.parameter_budget: 107000}}
      - {name: mgrn, set: {model.hidden: 32, model.joint_ratio: 2, model.input_dropout: 0.1}}
seeds: [0, 1, 2]
set:
  data.encoding: onehot
  data.batch_size: 8
  model.mask: false  # the 17 masks are among the 76 columns
  model.learning_rate: 0.001
  model.schedule: constant
  model.weight_decay: 0.0
  trainer.max_epochs: 10
  trainer.patience: 3
published:
  - data: mimic3-mortality
    source: Zhang et al. 2021, Table 2a
    protocol: &protocol >-
      The full release with the benchmark's test list. mGRN is the best of three runs on
      validation, and the other rows are quoted from Harutyunyan et al. 2019.
    verdict: different protocol
    reason: >-
      mGRN trained for up to 100 epochs. AUPRC is a trapezoidal area there, and average precision
      here. The test patients are the same only with the full release and testset.csv.
    figures:
      logistic: {auroc: 0.848, auprc: 0.474}
      lstm: {auroc: 0.855, auprc: 0.485}
      channel-lstm: {auroc: 0.862, auprc: 0.515}
      mgrn: {auroc: 0.862, auprc: 0.523}
  - data: mimic3-decompensation
    source: Zhang et al. 2021, Table 2b
    protocol: *protocol
    verdict: different protocol
    reason: >-
      There each hour is a sample, of which mGRN reads the last 72 steps; here one forward pass
      labels a whole stay. AUPRC is a trapezoidal area there, and average precision here.
    figures:
      logistic: {auroc: 0.870, auprc: 0.214}
      lstm: {auroc: 0.892, auprc: 0.324}
      channel-lstm: {auroc: 0.906, auprc: 0.333}
      mgrn: {auroc: 0.911, auprc: 0.347}
  - data: mimic3-los
    source: Zhang et al. 2021, Table 2c
    protocol: *protocol
    verdict: different protocol
    reason: >-
      There each hour is a sample, of which mGRN reads the last 72 steps; here one forward pass
      labels a whole stay.
    figures:
      logistic: {mad: 162.3}
      lstm: {kappa: 0.438, mad: 123.1}
      channel-lstm: {kappa: 0.442, mad: 136.6}
      mgrn: {kappa: 0.447, mad: 124.6}
  - data: mimic3-phenotype
    source: Zhang et al. 2021, Table 2d
    protocol: *protocol
    verdict: different protocol
    reason: There mGRN reads the last 200 hours of a stay, for up to 100 epochs; here all of it.
    figures:
      logistic: {auroc: 0.739, auroc_micro: 0.799}
      lstm: {auroc: 0.770, auroc_micro: 0.821}
      channel-lstm: {auroc: 0.776, auroc_micro: 0.825}
      mgrn: {auroc: 0.779, auroc_micro: 0.826}
