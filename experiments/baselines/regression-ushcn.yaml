version: 1
entries:
- data: ushcn
  model: dgm2-l
  options: {data.windows: 1000, data.batch_size: 50, trainer.max_epochs: 3}
  data_fingerprint: bdf6f6006d930e3a
  seeds: 5
  metrics:
    rmse: {mean: 0.815809, tolerance: 0.0228}
    mse: {mean: 0.665561, tolerance: 0.0372}
    mae: {mean: 0.436992, tolerance: 0.0291}
    crps: {mean: 0.350033, tolerance: 0.0216}
- data: ushcn
  model: dgm2-o
  options: {data.windows: 1000, data.batch_size: 50, trainer.max_epochs: 3}
  data_fingerprint: bdf6f6006d930e3a
  seeds: 5
  metrics:
    rmse: {mean: 0.814426, tolerance: 0.0289}
    mse: {mean: 0.663316, tolerance: 0.0471}
    mae: {mean: 0.425427, tolerance: 0.052}
    crps: {mean: 0.343171, tolerance: 0.0142}
- data: ushcn
  model: gru-d
  options: {data.windows: 1000, data.batch_size: 50, trainer.max_epochs: 3}
  data_fingerprint: bdf6f6006d930e3a
  seeds: 5
  metrics:
    rmse: {mean: 0.743185, tolerance: 0.0237}
    mse: {mean: 0.552342, tolerance: 0.0352}
    mae: {mean: 0.406114, tolerance: 0.0379}
    crps: {mean: 0.406114, tolerance: 0.0379}
- data: ushcn
  model: last-value
  options: {data.windows: 1000, data.batch_size: 50}
  data_fingerprint: bdf6f6006d930e3a
  seeds: 1
  metrics:
    rmse: {mean: 0.911063, tolerance: 0.00911}
    mse: {mean: 0.830036, tolerance: 0.0083}
    mae: {mean: 0.432616, tolerance: 0.00433}
    crps: {mean: 0.432616, tolerance: 0.00433}
- data: ushcn
  model: linear
  options: {data.windows: 1000, data.batch_size: 50}
  data_fingerprint: bdf6f6006d930e3a
  seeds: 1
  metrics:
    rmse: {mean: 0.731925, tolerance: 0.00732}
    mse: {mean: 0.535714, tolerance: 0.00536}
    mae: {mean: 0.400889, tolerance: 0.00401}
    crps: {mean: 0.400889, tolerance: 0.00401}
- data: ushcn
  model: lstm
  options: {data.windows: 1000, data.batch_size: 50, trainer.max_epochs: 3}
  data_fingerprint: bdf6f6006d930e3a
  seeds: 5
  metrics:
    rmse: {mean: 0.749515, tolerance: 0.0448}
    mse: {mean: 0.561837, tolerance: 0.0673}
    mae: {mean: 0.407236, tolerance: 0.0699}
    crps: {mean: 0.407236, tolerance: 0.0699}
- data: ushcn
  model: mean
  options: {data.windows: 1000, data.batch_size: 50}
  data_fingerprint: bdf6f6006d930e3a
  seeds: 1
  metrics:
    rmse: {mean: 0.873292, tolerance: 0.00873}
    mse: {mean: 0.76264, tolerance: 0.00763}
    mae: {mean: 0.525723, tolerance: 0.00526}
    crps: {mean: 0.525723, tolerance: 0.00526}
- data: ushcn
  model: seasonal-naive
  options: {data.windows: 1000, data.batch_size: 50}
  data_fingerprint: bdf6f6006d930e3a
  seeds: 1
  metrics:
    rmse: {mean: 1.0758, tolerance: 0.0108}
    mse: {mean: 1.15734, tolerance: 0.0116}
    mae: {mean: 0.501859, tolerance: 0.00502}
    crps: {mean: 0.501859, tolerance: 0.00502}
