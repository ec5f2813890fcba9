version: 2
entries:
- data: synthetic
  model: gru
  options: {data.series: 30, data.folds: 2, data.fold: 0, model.hidden: 2, trainer.max_epochs: 2}
  data_fingerprint: '9cda5dab39497cb3'
  seeds: 1
  metrics:
    mse:
      mean: 1.15432
      tolerance: 0.0577
      by_seed: {0: 1.15432}
      paired_tolerance: 0.0115
    mae:
      mean: 0.896437
      tolerance: 0.0448
      by_seed: {0: 0.896437}
      paired_tolerance: 0.00896
    crps:
      mean: 0.896437
      tolerance: 0.0448
      by_seed: {0: 0.896437}
      paired_tolerance: 0.00896
- data: synthetic
  model: mean
  options: {data.series: 30, data.folds: 2, data.fold: 0}
  data_fingerprint: '9cda5dab39497cb3'
  seeds: 1
  metrics:
    mse:
      mean: 0.0988069
      tolerance: 0.000988
      by_seed: {0: 0.0988069}
      paired_tolerance: 0.000988
    mae:
      mean: 0.26514
      tolerance: 0.00265
      by_seed: {0: 0.26514}
      paired_tolerance: 0.00265
    crps:
      mean: 0.26514
      tolerance: 0.00265
      by_seed: {0: 0.26514}
      paired_tolerance: 0.00265
- data: synthetic
  model: mean
  options: {data.series: 30, data.folds: 2, data.fold: 0, data.missing_rate: 0.5, trained.missing_rate: 0.0}
  data_fingerprint: '705337eb0f8d6600'
  seeds: 1
  metrics:
    mse:
      mean: 0.108033
      tolerance: 0.00108
      by_seed: {0: 0.108033}
      paired_tolerance: 0.00108
    mae:
      mean: 0.277184
      tolerance: 0.00277
      by_seed: {0: 0.277184}
      paired_tolerance: 0.00277
    crps:
      mean: 0.277184
      tolerance: 0.00277
      by_seed: {0: 0.277184}
      paired_tolerance: 0.00277
- data: synthetic
  model: gru
  options: {data.series: 30, data.folds: 2, data.fold: 1, model.hidden: 2, trainer.max_epochs: 2}
  data_fingerprint: a902827f7e492f73
  seeds: 1
  metrics:
    mse:
      mean: 0.919015
      tolerance: 0.046
      by_seed: {0: 0.919015}
      paired_tolerance: 0.00919
    mae:
      mean: 0.795593
      tolerance: 0.0398
      by_seed: {0: 0.795593}
      paired_tolerance: 0.00796
    crps:
      mean: 0.795593
      tolerance: 0.0398
      by_seed: {0: 0.795593}
      paired_tolerance: 0.00796
- data: synthetic
  model: mean
  options: {data.series: 30, data.folds: 2, data.fold: 1}
  data_fingerprint: a902827f7e492f73
  seeds: 1
  metrics:
    mse:
      mean: 0.0767756
      tolerance: 0.000768
      by_seed: {0: 0.0767756}
      paired_tolerance: 0.000768
    mae:
      mean: 0.230106
      tolerance: 0.0023
      by_seed: {0: 0.230106}
      paired_tolerance: 0.0023
    crps:
      mean: 0.230106
      tolerance: 0.0023
      by_seed: {0: 0.230106}
      paired_tolerance: 0.0023
- data: synthetic
  model: mean
  options: {data.series: 30, data.folds: 2, data.fold: 1, data.missing_rate: 0.5, trained.missing_rate: 0.0}
  data_fingerprint: '2dd74f75d8728ed7'
  seeds: 1
  metrics:
    mse:
      mean: 0.0844921
      tolerance: 0.000845
      by_seed: {0: 0.0844921}
      paired_tolerance: 0.000845
    mae:
      mean: 0.237669
      tolerance: 0.00238
      by_seed: {0: 0.237669}
      paired_tolerance: 0.00238
    crps:
      mean: 0.237669
      tolerance: 0.00238
      by_seed: {0: 0.237669}
      paired_tolerance: 0.00238
