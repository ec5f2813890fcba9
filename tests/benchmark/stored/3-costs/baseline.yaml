version: 3
entries:
- data: synthetic
  model: gru
  options: {data.series: 30, model.hidden: 2, trainer.max_epochs: 5}
  data_fingerprint: a72fce3467d73990
  seeds: 1
  metrics:
    mse:
      mean: 1.3009
      tolerance: 0.065
      by_seed: {0: 1.3009}
      paired_tolerance: 0.013
    mae:
      mean: 1.00123
      tolerance: 0.0501
      by_seed: {0: 1.00123}
      paired_tolerance: 0.01
    crps:
      mean: 1.00123
      tolerance: 0.0501
      by_seed: {0: 1.00123}
      paired_tolerance: 0.01
  counts: {parameters: 852, predict_flops: 71897, predict_calls: 291, predict_bytes: 21312, step_flops: 161212, step_calls: 874, step_bytes: 37824}
  times:
    sample, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 50.5, spread: 84.3}
- data: synthetic
  model: mean
  options: {data.series: 30}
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
  counts: {parameters: 0, predict_flops: 2114, predict_calls: 10, predict_bytes: 4224}
- data: synthetic
  model: gru
  options: {data.series: 30, data.batch_size: 32, model.hidden: 2, trainer.max_epochs: 5}
  speed: true
  data_fingerprint: a72fce3467d73990
  seeds: 1
  metrics: {}
  counts: {parameters: 852, predict_flops: 71897, predict_calls: 291, predict_bytes: 21312, step_flops: 161212, step_calls: 874, step_bytes: 37824}
