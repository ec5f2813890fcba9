version: 2
entries:
- data: synthetic
  model: gru
  options:
    data.series: 30
    model.hidden: 2
    trainer.max_epochs: 2
    trainer.callbacks: LearningRateMonitor
    score.metrics:
    - class_path: R2Score
      init_args: {}
      name: r2
  data_fingerprint: a72fce3467d73990
  seeds: 1
  metrics:
    mse:
      mean: 1.67389
      tolerance: 0.0837
      by_seed: {0: 1.67389}
      paired_tolerance: 0.0167
    mae:
      mean: 1.12868
      tolerance: 0.0564
      by_seed: {0: 1.12868}
      paired_tolerance: 0.0113
    crps:
      mean: 1.12868
      tolerance: 0.0564
      by_seed: {0: 1.12868}
      paired_tolerance: 0.0113
- data: synthetic
  model: mean
  options:
    data.series: 30
    score.metrics:
    - class_path: R2Score
      init_args: {}
      name: r2
  data_fingerprint: a72fce3467d73990
  seeds: 1
  metrics:
    mse:
      mean: 0.0893956
      tolerance: 0.000894
      by_seed: {0: 0.0893956}
      paired_tolerance: 0.000894
    mae:
      mean: 0.247464
      tolerance: 0.00247
      by_seed: {0: 0.247464}
      paired_tolerance: 0.00247
    crps:
      mean: 0.247464
      tolerance: 0.00247
      by_seed: {0: 0.247464}
      paired_tolerance: 0.00247
