version: 3
entries:
- data: ushcn
  model: dgm2-l
  options: {data.windows: 1000, data.batch_size: 50, trainer.max_epochs: 3}
  data_fingerprint: bdf6f6006d930e3a
  checksum: sha256:862e0f7bc1ebb42aa3913bac60ef758ab9d082c165a9b49d0e63a2d7be122ff8
  seeds: 5
  metrics:
    rmse:
      mean: 0.752799
      tolerance: 0.01
      by_seed: {0: 0.755444, 1: 0.753973, 2: 0.752856, 3: 0.750593, 4: 0.751127}
    mse:
      mean: 0.566709
      tolerance: 0.0151
      by_seed: {0: 0.570696, 1: 0.568475, 2: 0.566793, 3: 0.56339, 4: 0.564191}
    mae:
      mean: 0.400201
      tolerance: 0.0209
      by_seed: {0: 0.405383, 1: 0.400457, 2: 0.399837, 3: 0.393773, 4: 0.401558}
    crps:
      mean: 0.311049
      tolerance: 0.0036
      by_seed: {0: 0.312102, 1: 0.311179, 2: 0.310931, 3: 0.310087, 4: 0.310947}
  counts: {parameters: 23137, predict_flops: 176754238, predict_calls: 3898, predict_bytes: 1602464, step_flops: 125230196, step_calls: 8889, step_bytes: 4679593}
- data: ushcn
  model: dgm2-o
  options: {data.windows: 1000, data.batch_size: 50, trainer.max_epochs: 3}
  data_fingerprint: bdf6f6006d930e3a
  checksum: sha256:862e0f7bc1ebb42aa3913bac60ef758ab9d082c165a9b49d0e63a2d7be122ff8
  seeds: 5
  metrics:
    rmse:
      mean: 0.753786
      tolerance: 0.0491
      by_seed: {0: 0.751634, 1: 0.764884, 2: 0.738929, 3: 0.753607, 4: 0.759879}
    mse:
      mean: 0.568271
      tolerance: 0.0738
      by_seed: {0: 0.564954, 1: 0.585047, 2: 0.546015, 3: 0.567923, 4: 0.577417}
    mae:
      mean: 0.39597
      tolerance: 0.0343
      by_seed: {0: 0.397263, 1: 0.400353, 2: 0.383872, 3: 0.399738, 4: 0.398623}
    crps:
      mean: 0.311057
      tolerance: 0.0187
      by_seed: {0: 0.310828, 1: 0.31509, 2: 0.305252, 3: 0.310683, 4: 0.313433}
  counts: {parameters: 22913, predict_flops: 191197450, predict_calls: 3921, predict_bytes: 1917504, step_flops: 128614517, step_calls: 5299, step_bytes: 4689321}
- data: ushcn
  model: gru-d
  options: {data.windows: 1000, data.batch_size: 50, trainer.max_epochs: 3}
  data_fingerprint: bdf6f6006d930e3a
  checksum: sha256:862e0f7bc1ebb42aa3913bac60ef758ab9d082c165a9b49d0e63a2d7be122ff8
  seeds: 5
  metrics:
    rmse:
      mean: 0.743204
      tolerance: 0.0239
      by_seed: {0: 0.749729, 1: 0.739473, 2: 0.746886, 3: 0.739423, 4: 0.740508}
      paired_tolerance: 0.00743
    mse:
      mean: 0.55237
      tolerance: 0.0356
      by_seed: {0: 0.562094, 1: 0.546821, 2: 0.557838, 3: 0.546746, 4: 0.548352}
      paired_tolerance: 0.00552
    mae:
      mean: 0.406177
      tolerance: 0.0391
      by_seed: {0: 0.410833, 1: 0.406059, 2: 0.415688, 3: 0.395021, 4: 0.403282}
      paired_tolerance: 0.00406
    crps:
      mean: 0.406177
      tolerance: 0.0391
      by_seed: {0: 0.410833, 1: 0.406059, 2: 0.415688, 3: 0.395021, 4: 0.403282}
      paired_tolerance: 0.00406
  counts: {parameters: 7247, predict_flops: 6211650, predict_calls: 683, predict_bytes: 699648, step_flops: 15948583, step_calls: 1322, step_bytes: 1275804}
- data: ushcn
  model: last-value
  options: {data.windows: 1000, data.batch_size: 50}
  data_fingerprint: bdf6f6006d930e3a
  checksum: sha256:862e0f7bc1ebb42aa3913bac60ef758ab9d082c165a9b49d0e63a2d7be122ff8
  seeds: 1
  metrics:
    rmse:
      mean: 0.911063
      tolerance: 0.00911
      by_seed: {0: 0.911063}
      paired_tolerance: 0.00911
    mse:
      mean: 0.830036
      tolerance: 0.0083
      by_seed: {0: 0.830036}
      paired_tolerance: 0.0083
    mae:
      mean: 0.432616
      tolerance: 0.00433
      by_seed: {0: 0.432616}
      paired_tolerance: 0.00433
    crps:
      mean: 0.432616
      tolerance: 0.00433
      by_seed: {0: 0.432616}
      paired_tolerance: 0.00433
  counts: {parameters: 0, predict_flops: 32082, predict_calls: 21, predict_bytes: 90240}
- data: ushcn
  model: linear
  options: {data.windows: 1000, data.batch_size: 50}
  data_fingerprint: bdf6f6006d930e3a
  checksum: sha256:862e0f7bc1ebb42aa3913bac60ef758ab9d082c165a9b49d0e63a2d7be122ff8
  seeds: 1
  metrics:
    rmse:
      mean: 0.731925
      tolerance: 0.00732
      by_seed: {0: 0.731925}
      paired_tolerance: 0.00732
    mse:
      mean: 0.535714
      tolerance: 0.00536
      by_seed: {0: 0.535714}
      paired_tolerance: 0.00536
    mae:
      mean: 0.400889
      tolerance: 0.00401
      by_seed: {0: 0.400889}
      paired_tolerance: 0.00401
    crps:
      mean: 0.400889
      tolerance: 0.00401
      by_seed: {0: 0.400889}
      paired_tolerance: 0.00401
  counts: {parameters: 0, predict_flops: 200023, predict_calls: 356, predict_bytes: 99560}
- data: ushcn
  model: lstm
  options: {data.windows: 1000, data.batch_size: 50, trainer.max_epochs: 3}
  data_fingerprint: bdf6f6006d930e3a
  checksum: sha256:862e0f7bc1ebb42aa3913bac60ef758ab9d082c165a9b49d0e63a2d7be122ff8
  seeds: 5
  metrics:
    rmse:
      mean: 0.749447
      tolerance: 0.0454
      by_seed: {0: 0.738266, 1: 0.754324, 2: 0.762094, 3: 0.747133, 4: 0.745418}
      paired_tolerance: 0.00749
    mse:
      mean: 0.561737
      tolerance: 0.0682
      by_seed: {0: 0.545037, 1: 0.569005, 2: 0.580787, 3: 0.558207, 4: 0.555648}
      paired_tolerance: 0.00682
    mae:
      mean: 0.407265
      tolerance: 0.0697
      by_seed: {0: 0.390474, 1: 0.412387, 2: 0.427625, 3: 0.40004, 4: 0.405798}
      paired_tolerance: 0.00697
    crps:
      mean: 0.407265
      tolerance: 0.0697
      by_seed: {0: 0.390474, 1: 0.412387, 2: 0.427625, 3: 0.40004, 4: 0.405798}
      paired_tolerance: 0.00697
  counts: {parameters: 8549, predict_flops: 7735761, predict_calls: 1110, predict_bytes: 695808, step_flops: 21167414, step_calls: 3980, step_bytes: 1036288}
- data: ushcn
  model: mean
  options: {data.windows: 1000, data.batch_size: 50}
  data_fingerprint: bdf6f6006d930e3a
  checksum: sha256:862e0f7bc1ebb42aa3913bac60ef758ab9d082c165a9b49d0e63a2d7be122ff8
  seeds: 1
  metrics:
    rmse:
      mean: 0.873292
      tolerance: 0.00873
      by_seed: {0: 0.873292}
      paired_tolerance: 0.00873
    mse:
      mean: 0.76264
      tolerance: 0.00763
      by_seed: {0: 0.76264}
      paired_tolerance: 0.00763
    mae:
      mean: 0.525723
      tolerance: 0.00526
      by_seed: {0: 0.525723}
      paired_tolerance: 0.00526
    crps:
      mean: 0.525723
      tolerance: 0.00526
      by_seed: {0: 0.525723}
      paired_tolerance: 0.00526
  counts: {parameters: 0, predict_flops: 12882, predict_calls: 10, predict_bytes: 25760}
- data: ushcn
  model: seasonal-naive
  options: {data.windows: 1000, data.batch_size: 50}
  data_fingerprint: bdf6f6006d930e3a
  checksum: sha256:862e0f7bc1ebb42aa3913bac60ef758ab9d082c165a9b49d0e63a2d7be122ff8
  seeds: 1
  metrics:
    rmse:
      mean: 1.0758
      tolerance: 0.0108
      by_seed: {0: 1.0758}
      paired_tolerance: 0.0108
    mse:
      mean: 1.15734
      tolerance: 0.0116
      by_seed: {0: 1.15734}
      paired_tolerance: 0.0116
    mae:
      mean: 0.501859
      tolerance: 0.00502
      by_seed: {0: 0.501859}
      paired_tolerance: 0.00502
    crps:
      mean: 0.501859
      tolerance: 0.00502
      by_seed: {0: 0.501859}
      paired_tolerance: 0.00502
  counts: {parameters: 0, predict_flops: 43186, predict_calls: 56, predict_bytes: 91680}
