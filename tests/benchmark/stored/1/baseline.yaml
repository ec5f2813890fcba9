version: 1
entries:
- data: synthetic
  model: gru
  options:
    data.series: 30
    model.hidden: 2
    trainer.max_epochs: 2
    trainer.precision: '32-true'
  data_fingerprint: a72fce3467d73990
  seeds: 1
  metrics:
    mse: {mean: 1.67389, tolerance: 0.0837}
    mae: {mean: 1.12868, tolerance: 0.0564}
    crps: {mean: 1.12868, tolerance: 0.0564}
- data: synthetic
  model: mean
  options: {data.series: 30}
  data_fingerprint: a72fce3467d73990
  seeds: 1
  metrics:
    mse: {mean: 0.0893956, tolerance: 0.000894}
    mae: {mean: 0.247464, tolerance: 0.00247}
    crps: {mean: 0.247464, tolerance: 0.00247}
