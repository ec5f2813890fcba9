version: 2
entries:
- data: ushcn
  model: dgm2-l
  options: {data.windows: 1000, data.batch_size: 50, trainer.max_epochs: 3}
  data_fingerprint: bdf6f6006d930e3a
  checksum: sha256:862e0f7bc1ebb42aa3913bac60ef758ab9d082c165a9b49d0e63a2d7be122ff8
  seeds: 5
  metrics:
    rmse:
      mean: 0.774393
      tolerance: 0.0229
      by_seed: {0: 0.770329, 1: 0.776699, 2: 0.770346, 3: 0.773517, 4: 0.781075}
    mse:
      mean: 0.599702
      tolerance: 0.0355
      by_seed: {0: 0.593406, 1: 0.603261, 2: 0.593434, 3: 0.598329, 4: 0.610078}
    mae:
      mean: 0.408589
      tolerance: 0.0352
      by_seed: {0: 0.404076, 1: 0.408744, 2: 0.407373, 3: 0.402393, 4: 0.420359}
    crps:
      mean: 0.31667
      tolerance: 0.0116
      by_seed: {0: 0.314542, 1: 0.316443, 2: 0.315132, 3: 0.316724, 4: 0.320507}
- data: ushcn
  model: dgm2-o
  options: {data.windows: 1000, data.batch_size: 50, trainer.max_epochs: 3}
  data_fingerprint: bdf6f6006d930e3a
  checksum: sha256:862e0f7bc1ebb42aa3913bac60ef758ab9d082c165a9b49d0e63a2d7be122ff8
  seeds: 5
  metrics:
    rmse:
      mean: 0.766753
      tolerance: 0.0537
      by_seed: {0: 0.75321, 1: 0.76949, 2: 0.762315, 3: 0.766146, 4: 0.782603}
      paired_tolerance: 0.0253
    mse:
      mean: 0.588002
      tolerance: 0.0826
      by_seed: {0: 0.567325, 1: 0.592115, 2: 0.581124, 3: 0.58698, 4: 0.612467}
      paired_tolerance: 0.0194
    mae:
      mean: 0.396547
      tolerance: 0.0597
      by_seed: {0: 0.388128, 1: 0.406275, 2: 0.392815, 3: 0.383831, 4: 0.411689}
      paired_tolerance: 0.0131
    crps:
      mean: 0.311921
      tolerance: 0.0237
      by_seed: {0: 0.30808, 1: 0.314518, 2: 0.309814, 3: 0.308206, 4: 0.318987}
      paired_tolerance: 0.0103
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
