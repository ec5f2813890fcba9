version: 3
entries:
- data: synthetic
  model: climatology
  options: {data.calendar: true, data.static: true}
  data_fingerprint: f1a97a8af5150e94
  seeds: 1
  metrics:
    mse:
      mean: 0.994841
      tolerance: 0.00995
      by_seed: {0: 0.994841}
      paired_tolerance: 0.00995
    mae:
      mean: 0.855544
      tolerance: 0.00856
      by_seed: {0: 0.855544}
      paired_tolerance: 0.00856
    crps:
      mean: 0.855544
      tolerance: 0.00856
      by_seed: {0: 0.855544}
      paired_tolerance: 0.00856
  counts: {parameters: 0, predict_flops: 3561, predict_calls: 34, predict_bytes: 13344}
- data: synthetic
  model: dgm2-l
  options: {data.calendar: true, data.static: true, trainer.max_epochs: 6}
  data_fingerprint: f1a97a8af5150e94
  seeds: 5
  metrics:
    mse:
      mean: 0.114154
      tolerance: 0.042
      by_seed: {0: 0.109694, 1: 0.12052, 2: 0.101386, 3: 0.119373, 4: 0.119797}
      paired_tolerance: 0.0282
    mae:
      mean: 0.261441
      tolerance: 0.0535
      by_seed: {0: 0.253355, 1: 0.269394, 2: 0.246683, 3: 0.268427, 4: 0.269347}
    crps:
      mean: 0.207981
      tolerance: 0.0237
      by_seed: {0: 0.204635, 1: 0.211952, 2: 0.201422, 3: 0.209963, 4: 0.211933}
  counts: {parameters: 24503, predict_flops: 38822033, predict_calls: 1508, predict_bytes: 758208, step_flops: 25263277, step_calls: 2208, step_bytes: 923164}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 10.1, spread: 8.24}
- data: synthetic
  model: gru
  options: {data.calendar: true, data.static: true, trainer.max_epochs: 6}
  data_fingerprint: f1a97a8af5150e94
  seeds: 5
  metrics:
    mse:
      mean: 0.0394724
      tolerance: 0.0199
      by_seed: {0: 0.0452054, 1: 0.0383984, 2: 0.0342364, 3: 0.0388205, 4: 0.040701}
      paired_tolerance: 0.00199
    mae:
      mean: 0.155078
      tolerance: 0.0353
      by_seed: {0: 0.165288, 1: 0.152247, 2: 0.145958, 3: 0.154836, 4: 0.15706}
      paired_tolerance: 0.00686
    crps:
      mean: 0.155078
      tolerance: 0.0353
      by_seed: {0: 0.165288, 1: 0.152247, 2: 0.145958, 3: 0.154836, 4: 0.15706}
      paired_tolerance: 0.00686
  counts: {parameters: 7116, predict_flops: 1179801, predict_calls: 295, predict_bytes: 105472, step_flops: 3211726, step_calls: 880, step_bytes: 189440}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 5.09, spread: 5.93}
- data: synthetic
  model: linear
  options: {data.calendar: true, data.static: true}
  data_fingerprint: f1a97a8af5150e94
  seeds: 1
  metrics:
    mse:
      mean: 0.0202446
      tolerance: 0.000202
      by_seed: {0: 0.0202446}
      paired_tolerance: 0.000202
    mae:
      mean: 0.112929
      tolerance: 0.00113
      by_seed: {0: 0.112929}
      paired_tolerance: 0.00113
    crps:
      mean: 0.112929
      tolerance: 0.00113
      by_seed: {0: 0.112929}
      paired_tolerance: 0.00113
  counts: {parameters: 0, predict_flops: 26154, predict_calls: 169, predict_bytes: 16544}
- data: synthetic
  model: channel-lstm
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.177044
      tolerance: 0.429
      by_seed: {0: 0.0809339, 1: 0.275037, 2: 0.150771, 3: 0.119764, 4: 0.258714}
      paired_tolerance: 0.0429
    auroc:
      mean: 0.993322
      tolerance: 0.0378
      by_seed: {0: 0.999792, 1: 0.986166, 2: 0.996632, 3: 0.999792, 4: 0.984227}
      paired_tolerance: 0.00993
  counts: {parameters: 15331, predict_flops: 4145209, predict_calls: 448, predict_bytes: 214528, step_flops: 12243406, step_calls: 1482, step_bytes: 597056}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 10.2, spread: 7.22}
- data: synthetic
  model: cogruode-hm
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.000593205
      tolerance: 0.00044
      by_seed: {0: 0.000588558, 1: 0.000643573, 2: 0.000677985, 3: 0.000607535, 4: 0.000448374}
      paired_tolerance: 4.4e-05
    auroc:
      mean: 1.0
      tolerance: 0.01
      by_seed: {0: 1.0, 1: 1.0, 2: 1.0, 3: 1.0, 4: 1.0}
      paired_tolerance: 0.01
  counts: {parameters: 18659, predict_flops: 4783021, predict_calls: 674, predict_bytes: 282556, step_flops: 14292964, step_calls: 1557, step_bytes: 598452}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 10.0, spread: 7.5}
- data: synthetic
  model: cogruode-hv
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.000212583
      tolerance: 0.00027
      by_seed: {0: 0.000257311, 1: 0.00021655, 2: 0.000154855, 3: 0.000273031, 4: 0.000161169}
      paired_tolerance: 2.7e-05
    auroc:
      mean: 1.0
      tolerance: 0.01
      by_seed: {0: 1.0, 1: 1.0, 2: 1.0, 3: 1.0, 4: 1.0}
      paired_tolerance: 0.01
  counts: {parameters: 23555, predict_flops: 4782765, predict_calls: 672, predict_bytes: 282556, step_flops: 14302244, step_calls: 1553, step_bytes: 598452}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 11.1, spread: 12.6}
- data: synthetic
  model: ct-gru
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.0111241
      tolerance: 0.0243
      by_seed: {0: 0.00765552, 1: 0.0147821, 2: 0.0057362, 3: 0.0173539, 4: 0.0100929}
      paired_tolerance: 0.00243
    auroc:
      mean: 1.0
      tolerance: 0.01
      by_seed: {0: 1.0, 1: 1.0, 2: 1.0, 3: 1.0, 4: 1.0}
      paired_tolerance: 0.01
  counts: {parameters: 4035, predict_flops: 1137559, predict_calls: 460, predict_bytes: 224860, step_flops: 3220684, step_calls: 1208, step_bytes: 684860}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 7.48, spread: 5.68}
- data: synthetic
  model: dtw-1nn-d
  options: {data.task: classify}
  data_fingerprint: db270efaba0163fa
  seeds: 1
  metrics:
    log_loss:
      mean: 0.0
      tolerance: 0.0
      by_seed: {0: 0.0}
      paired_tolerance: 0.0
    auroc:
      mean: 1.0
      tolerance: 0.01
      by_seed: {0: 1.0}
      paired_tolerance: 0.01
  counts: {parameters: 0, predict_flops: 21125, predict_calls: 74, predict_bytes: 37888}
- data: synthetic
  model: dtw-1nn-i
  options: {data.task: classify}
  data_fingerprint: db270efaba0163fa
  seeds: 1
  metrics:
    log_loss:
      mean: 0.0
      tolerance: 0.0
      by_seed: {0: 0.0}
      paired_tolerance: 0.0
    auroc:
      mean: 1.0
      tolerance: 0.01
      by_seed: {0: 1.0}
      paired_tolerance: 0.01
  counts: {parameters: 0, predict_flops: 21125, predict_calls: 74, predict_bytes: 37888}
- data: synthetic
  model: ed-1nn
  options: {data.task: classify}
  data_fingerprint: db270efaba0163fa
  seeds: 1
  metrics:
    log_loss:
      mean: 0.0
      tolerance: 0.0
      by_seed: {0: 0.0}
      paired_tolerance: 0.0
    auroc:
      mean: 1.0
      tolerance: 0.01
      by_seed: {0: 1.0}
      paired_tolerance: 0.01
  counts: {parameters: 0, predict_flops: 26310, predict_calls: 127, predict_bytes: 37888}
- data: synthetic
  model: gru
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.229941
      tolerance: 0.18
      by_seed: {0: 0.206504, 1: 0.226416, 2: 0.283504, 3: 0.243277, 4: 0.190005}
      paired_tolerance: 0.018
    auroc:
      mean: 0.986236
      tolerance: 0.0297
      by_seed: {0: 0.989742, 1: 0.986699, 2: 0.97746, 3: 0.984171, 4: 0.993111}
      paired_tolerance: 0.00986
  counts: {parameters: 4131, predict_flops: 1091897, predict_calls: 257, predict_bytes: 105472, step_flops: 2985358, step_calls: 813, step_bytes: 189440}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 3.8, spread: 4.4}
- data: synthetic
  model: gru-d
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.0921846
      tolerance: 0.241
      by_seed: {0: 0.0663761, 1: 0.0766828, 2: 0.169227, 3: 0.0442637, 4: 0.104374}
      paired_tolerance: 0.0241
    auroc:
      mean: 0.999642
      tolerance: 0.01
      by_seed: {0: 0.999792, 1: 1.0, 2: 0.99842, 3: 1.0, 4: 1.0}
      paired_tolerance: 0.01
  counts: {parameters: 4203, predict_flops: 1129642, predict_calls: 201, predict_bytes: 138624, step_flops: 2919775, step_calls: 429, step_bytes: 261396}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 4.3, spread: 3.6}
- data: synthetic
  model: gru-dt
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.222775
      tolerance: 0.139
      by_seed: {0: 0.25963, 1: 0.207758, 2: 0.243965, 3: 0.192643, 4: 0.209881}
      paired_tolerance: 0.0139
    auroc:
      mean: 0.989528
      tolerance: 0.0214
      by_seed: {0: 0.981934, 1: 0.990754, 2: 0.991026, 3: 0.991949, 4: 0.991978}
      paired_tolerance: 0.0099
  counts: {parameters: 4227, predict_flops: 1118401, predict_calls: 266, predict_bytes: 107008, step_flops: 3036438, step_calls: 822, step_bytes: 191488}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 4.71, spread: 4.89}
- data: synthetic
  model: gru-i
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.0399556
      tolerance: 0.0721
      by_seed: {0: 0.0601238, 1: 0.040151, 2: 0.0271629, 3: 0.0253595, 4: 0.0469809}
      paired_tolerance: 0.00721
    auroc:
      mean: 0.999958
      tolerance: 0.01
      by_seed: {0: 1.0, 1: 1.0, 2: 1.0, 3: 1.0, 4: 0.999792}
      paired_tolerance: 0.01
  counts: {parameters: 3811, predict_flops: 38908010, predict_calls: 9392, predict_bytes: 337416, step_flops: 40595231, step_calls: 9605, step_bytes: 335368}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 7.42, spread: 30.3}
- data: synthetic
  model: gru-ode
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.144562
      tolerance: 0.213
      by_seed: {0: 0.143876, 1: 0.156022, 2: 0.205047, 3: 0.130338, 4: 0.0875245}
      paired_tolerance: 0.0213
    auroc:
      mean: 0.996875
      tolerance: 0.00997
      by_seed: {0: 0.997229, 1: 0.996272, 2: 0.994156, 3: 0.997404, 4: 0.999314}
      paired_tolerance: 0.00997
  counts: {parameters: 7203, predict_flops: 1578701, predict_calls: 340, predict_bytes: 168764, step_flops: 4590626, step_calls: 719, step_bytes: 353396}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 6.77, spread: 4.88}
- data: synthetic
  model: hm-rnn
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.0926859
      tolerance: 0.336
      by_seed: {0: 0.0721447, 1: 0.0472964, 2: 0.210851, 3: 0.0554957, 4: 0.077642}
      paired_tolerance: 0.0336
    auroc:
      mean: 0.994575
      tolerance: 0.0334
      by_seed: {0: 0.994608, 1: 1.0, 2: 0.983661, 3: 1.0, 4: 0.994608}
      paired_tolerance: 0.00995
  counts: {parameters: 33709, predict_flops: 8818361, predict_calls: 1213, predict_bytes: 254112, step_flops: 26482509, step_calls: 4408, step_bytes: 840096}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 21.3, spread: 13.7}
- data: synthetic
  model: ipn
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.219486
      tolerance: 0.273
      by_seed: {0: 0.196706, 1: 0.232312, 2: 0.268493, 3: 0.13647, 4: 0.263451}
      paired_tolerance: 0.0273
    auroc:
      mean: 0.989888
      tolerance: 0.0296
      by_seed: {0: 0.992157, 1: 0.992276, 2: 0.985276, 3: 0.997228, 4: 0.982501}
      paired_tolerance: 0.0099
  counts: {parameters: 4535, predict_flops: 1307527, predict_calls: 351, predict_bytes: 151416, step_flops: 3839667, step_calls: 1170, step_bytes: 409432}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 9.66, spread: 6.99}
- data: synthetic
  model: logistic
  options: {data.task: classify}
  data_fingerprint: db270efaba0163fa
  seeds: 1
  metrics:
    log_loss:
      mean: 0.658456
      tolerance: 0.00658
      by_seed: {0: 0.658456}
    auroc:
      mean: 0.959212
      tolerance: 0.00959
      by_seed: {0: 0.959212}
  counts: {parameters: 0, predict_flops: 17877, predict_calls: 80, predict_bytes: 17088}
- data: synthetic
  model: lstm
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.140835
      tolerance: 0.266
      by_seed: {0: 0.144404, 1: 0.136575, 2: 0.220072, 3: 0.132512, 4: 0.0706123}
      paired_tolerance: 0.0266
    auroc:
      mean: 0.991063
      tolerance: 0.0511
      by_seed: {0: 0.989953, 1: 0.992551, 2: 0.974329, 3: 0.99848, 4: 1.0}
      paired_tolerance: 0.00991
  counts: {parameters: 5475, predict_flops: 1428281, predict_calls: 244, predict_bytes: 139264, step_flops: 3914862, step_calls: 847, step_bytes: 206848}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 2.65, spread: 2.94}
- data: synthetic
  model: majority
  options: {data.task: classify}
  data_fingerprint: db270efaba0163fa
  seeds: 1
  metrics:
    log_loss:
      mean: 1.02987
      tolerance: 0.0103
      by_seed: {0: 1.02987}
      paired_tolerance: 0.0103
    auroc:
      mean: 0.5
      tolerance: 0.005
      by_seed: {0: 0.5}
      paired_tolerance: 0.005
  counts: {parameters: 0, predict_flops: 513, predict_calls: 3, predict_bytes: 2052}
- data: synthetic
  model: mgrn
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.0107548
      tolerance: 0.0192
      by_seed: {0: 0.00957118, 1: 0.0118426, 2: 0.00513512, 3: 0.0156504, 4: 0.0115747}
      paired_tolerance: 0.00192
    auroc:
      mean: 1.0
      tolerance: 0.01
      by_seed: {0: 1.0, 1: 1.0, 2: 1.0, 3: 1.0, 4: 1.0}
      paired_tolerance: 0.01
  counts: {parameters: 26563, predict_flops: 8203321, predict_calls: 248, predict_bytes: 498560, step_flops: 18419854, step_calls: 554, step_bytes: 986772}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 7.52, spread: 8.28}
- data: synthetic
  model: mgru-ode
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.138415
      tolerance: 0.174
      by_seed: {0: 0.145269, 1: 0.100248, 2: 0.193617, 3: 0.127973, 4: 0.12497}
      paired_tolerance: 0.0174
    auroc:
      mean: 0.997549
      tolerance: 0.00998
      by_seed: {0: 0.997139, 1: 0.999106, 2: 0.995766, 3: 0.998003, 4: 0.997734}
      paired_tolerance: 0.00998
  counts: {parameters: 6147, predict_flops: 1580813, predict_calls: 342, predict_bytes: 168764, step_flops: 4593794, step_calls: 727, step_bytes: 353396}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 6.71, spread: 4.5}
- data: synthetic
  model: mlstm-fcn
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.0121882
      tolerance: 0.0294
      by_seed: {0: 0.0148138, 1: 0.0144619, 2: 0.0194261, 3: 0.00566558, 4: 0.0065737}
      paired_tolerance: 0.0224
    auroc:
      mean: 1.0
      tolerance: 0.01
      by_seed: {0: 1.0, 1: 1.0, 2: 1.0, 3: 1.0, 4: 1.0}
  counts: {parameters: 283355, predict_flops: 70104265, predict_calls: 183, predict_bytes: 785376, step_flops: 207441185, step_calls: 481, step_bytes: 1578772}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 19.1, spread: 7.7}
- data: synthetic
  model: mtan
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.129924
      tolerance: 0.331
      by_seed: {0: 0.232882, 1: 0.0926013, 2: 0.0826252, 3: 0.160119, 4: 0.0813911}
      paired_tolerance: 0.0331
    auroc:
      mean: 0.994276
      tolerance: 0.0416
      by_seed: {0: 0.981034, 1: 0.999284, 2: 1.0, 3: 0.991063, 4: 1.0}
      paired_tolerance: 0.00994
  counts: {parameters: 8899, predict_flops: 4281548, predict_calls: 555, predict_bytes: 237824, step_flops: 12559396, step_calls: 1735, step_bytes: 557952}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 8.43, spread: 10.4}
- data: synthetic
  model: ode-lstm
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.106811
      tolerance: 0.117
      by_seed: {0: 0.0718591, 1: 0.136892, 2: 0.11187, 3: 0.11034, 4: 0.103096}
      paired_tolerance: 0.0117
    auroc:
      mean: 0.998653
      tolerance: 0.00999
      by_seed: {0: 0.999792, 1: 0.997614, 2: 0.996901, 3: 1.0, 4: 0.998958}
      paired_tolerance: 0.00999
  counts: {parameters: 7459, predict_flops: 1571801, predict_calls: 362, predict_bytes: 121244, step_flops: 4541426, step_calls: 1293, step_bytes: 203228}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 8.43, spread: 4.24}
- data: synthetic
  model: ode-rnn
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.115753
      tolerance: 0.153
      by_seed: {0: 0.0986691, 1: 0.101744, 2: 0.1688, 3: 0.115369, 4: 0.0941813}
      paired_tolerance: 0.0153
    auroc:
      mean: 0.997155
      tolerance: 0.0138
      by_seed: {0: 0.998598, 1: 0.998837, 2: 0.992337, 3: 0.997405, 4: 0.998598}
      paired_tolerance: 0.00997
  counts: {parameters: 6147, predict_flops: 1274281, predict_calls: 284, predict_bytes: 76572, step_flops: 3730946, step_calls: 1152, step_bytes: 159708}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 6.58, spread: 5.71}
- data: synthetic
  model: phased-lstm
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.235758
      tolerance: 0.0879
      by_seed: {0: 0.204993, 1: 0.239911, 2: 0.240048, 3: 0.248278, 4: 0.245558}
      paired_tolerance: 0.00879
    auroc:
      mean: 0.986494
      tolerance: 0.0204
      by_seed: {0: 0.990846, 1: 0.985301, 2: 0.988254, 3: 0.98796, 4: 0.980109}
      paired_tolerance: 0.00986
  counts: {parameters: 44503, predict_flops: 11492781, predict_calls: 273, predict_bytes: 429056, step_flops: 33543752, step_calls: 1099, step_bytes: 1144916}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 10.8, spread: 6.55}
- data: synthetic
  model: rocket
  options: {data.task: classify}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.0156038
      tolerance: 0.00203
      by_seed: {0: 0.0152348, 1: 0.0154016, 2: 0.0154085, 3: 0.0157104, 4: 0.0162637}
      paired_tolerance: 0.000446
    auroc:
      mean: 1.0
      tolerance: 0.01
      by_seed: {0: 1.0, 1: 1.0, 2: 1.0, 3: 1.0, 4: 1.0}
  counts: {parameters: 0, predict_flops: 1143641, predict_calls: 124, predict_bytes: 1286336}
- data: synthetic
  model: seft
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.0232856
      tolerance: 0.0868
      by_seed: {0: 0.0154323, 1: 0.0349492, 2: 0.0467837, 3: 0.016024, 4: 0.00323863}
      paired_tolerance: 0.019
    auroc:
      mean: 0.999917
      tolerance: 0.01
      by_seed: {0: 1.0, 1: 1.0, 2: 0.999583, 3: 1.0, 4: 1.0}
  counts: {parameters: 30403, predict_flops: 5548843, predict_calls: 82, predict_bytes: 395440, step_flops: 16366597, step_calls: 243, step_bytes: 814804}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 6.6, spread: 4.53}
- data: synthetic
  model: tapnet
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.0875765
      tolerance: 0.136
      by_seed: {0: 0.0826881, 1: 0.11653, 2: 0.102696, 3: 0.04464, 4: 0.091328}
    auroc:
      mean: 0.999821
      tolerance: 0.01
      by_seed: {0: 1.0, 1: 0.999583, 2: 1.0, 3: 1.0, 4: 0.999523}
  counts: {parameters: 540292, predict_flops: 31468474, predict_calls: 193, predict_bytes: 544344, step_flops: 100423443, step_calls: 540, step_bytes: 2693648}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 16.4, spread: 6.06}
- data: synthetic
  model: twoview
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.00815022
      tolerance: 0.0159
      by_seed: {0: 0.00806436, 1: 0.00361864, 2: 0.00805354, 3: 0.00838938, 4: 0.0126252}
      paired_tolerance: 0.00159
    auroc:
      mean: 1.0
      tolerance: 0.01
      by_seed: {0: 1.0, 1: 1.0, 2: 1.0, 3: 1.0, 4: 1.0}
      paired_tolerance: 0.01
  counts: {parameters: 30880, predict_flops: 3267413, predict_calls: 323, predict_bytes: 154976, step_flops: 9608591, step_calls: 630, step_bytes: 470472}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 9.47, spread: 8.23}
- data: synthetic
  model: weasel-muse
  options: {data.task: classify}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.15615
      tolerance: 0.122
      by_seed: {0: 0.139849, 1: 0.177975, 2: 0.121518, 3: 0.173214, 4: 0.168193}
      paired_tolerance: 0.0122
    auroc:
      mean: 0.996714
      tolerance: 0.01
      by_seed: {0: 0.996987, 1: 0.997734, 2: 0.999375, 3: 0.994633, 4: 0.994842}
      paired_tolerance: 0.00997
  counts: {parameters: 0, predict_flops: 26311, predict_calls: 127, predict_bytes: 37888}
- data: synthetic
  model: xgboost
  options: {data.task: classify}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss:
      mean: 0.0352294
      tolerance: 0.00638
      by_seed: {0: 0.0362219, 1: 0.0362779, 2: 0.035966, 3: 0.0339705, 4: 0.0337108}
      paired_tolerance: 0.000638
    auroc:
      mean: 0.999875
      tolerance: 0.01
      by_seed: {0: 1.0, 1: 0.999792, 2: 0.999792, 3: 1.0, 4: 0.999792}
      paired_tolerance: 0.01
  counts: {parameters: 0, predict_flops: 16049, predict_calls: 88, predict_bytes: 17184}
- data: synthetic
  model: analogues
  options: {data.task: forecast}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 1
  metrics:
    mse:
      mean: 0.0291185
      tolerance: 0.000291
      by_seed: {0: 0.0291185}
      paired_tolerance: 0.000291
    mae:
      mean: 0.135239
      tolerance: 0.00135
      by_seed: {0: 0.135239}
      paired_tolerance: 0.00135
    crps:
      mean: 0.12488
      tolerance: 0.00125
      by_seed: {0: 0.12488}
      paired_tolerance: 0.00125
  counts: {parameters: 0, predict_flops: 80206, predict_calls: 173, predict_bytes: 16544}
- data: synthetic
  model: apn
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0710949
      tolerance: 0.0167
      by_seed: {0: 0.0703522, 1: 0.0766086, 2: 0.0675646, 3: 0.0701214, 4: 0.0708275}
      paired_tolerance: 0.00167
    mae:
      mean: 0.219895
      tolerance: 0.0225
      by_seed: {0: 0.218146, 1: 0.226773, 2: 0.214399, 3: 0.219681, 4: 0.220474}
      paired_tolerance: 0.00225
    crps:
      mean: 0.219895
      tolerance: 0.0225
      by_seed: {0: 0.218146, 1: 0.226773, 2: 0.214399, 3: 0.219681, 4: 0.220474}
      paired_tolerance: 0.00225
  counts: {parameters: 4621, predict_flops: 4044675, predict_calls: 99, predict_bytes: 359528, step_flops: 12250886, step_calls: 309, step_bytes: 1203828}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 10.9, spread: 6.47}
- data: synthetic
  model: channel-lstm
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.109314
      tolerance: 0.0284
      by_seed: {0: 0.112142, 1: 0.110264, 2: 0.110214, 3: 0.114327, 4: 0.0996248}
      paired_tolerance: 0.00284
    mae:
      mean: 0.265726
      tolerance: 0.0293
      by_seed: {0: 0.267623, 1: 0.268997, 2: 0.2674, 3: 0.269262, 4: 0.255349}
      paired_tolerance: 0.00293
    crps:
      mean: 0.265726
      tolerance: 0.0293
      by_seed: {0: 0.267623, 1: 0.268997, 2: 0.2674, 3: 0.269262, 4: 0.255349}
      paired_tolerance: 0.00293
  counts: {parameters: 18052, predict_flops: 4222249, predict_calls: 482, predict_bytes: 214528, step_flops: 12446350, step_calls: 1543, step_bytes: 597056}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 8.2, spread: 2.89}
- data: synthetic
  model: cogruode-hm
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.105632
      tolerance: 0.0233
      by_seed: {0: 0.106592, 1: 0.11289, 2: 0.103105, 3: 0.105074, 4: 0.100502}
      paired_tolerance: 0.00233
    mae:
      mean: 0.264666
      tolerance: 0.0234
      by_seed: {0: 0.264917, 1: 0.271689, 2: 0.262016, 3: 0.265583, 4: 0.259124}
      paired_tolerance: 0.00265
    crps:
      mean: 0.264666
      tolerance: 0.0234
      by_seed: {0: 0.264917, 1: 0.271689, 2: 0.262016, 3: 0.265583, 4: 0.259124}
      paired_tolerance: 0.00265
  counts: {parameters: 19300, predict_flops: 6441005, predict_calls: 844, predict_bytes: 366748, step_flops: 19218612, step_calls: 1866, step_bytes: 746168}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 13.4, spread: 14.7}
- data: synthetic
  model: cogruode-hv
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.111246
      tolerance: 0.0298
      by_seed: {0: 0.107991, 1: 0.121039, 2: 0.11211, 3: 0.109514, 4: 0.105575}
      paired_tolerance: 0.00298
    mae:
      mean: 0.270073
      tolerance: 0.0378
      by_seed: {0: 0.264065, 1: 0.279622, 2: 0.274971, 3: 0.270394, 4: 0.261314}
      paired_tolerance: 0.00378
    crps:
      mean: 0.270073
      tolerance: 0.0378
      by_seed: {0: 0.264065, 1: 0.279622, 2: 0.274971, 3: 0.270394, 4: 0.261314}
      paired_tolerance: 0.00378
  counts: {parameters: 24196, predict_flops: 6440749, predict_calls: 842, predict_bytes: 366748, step_flops: 19227892, step_calls: 1862, step_bytes: 746168}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 14.8, spread: 11.4}
- data: synthetic
  model: ct-gru
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.098176
      tolerance: 0.00868
      by_seed: {0: 0.0981746, 1: 0.0986695, 2: 0.0964434, 3: 0.0967906, 4: 0.100802}
      paired_tolerance: 0.000982
    mae:
      mean: 0.254927
      tolerance: 0.0137
      by_seed: {0: 0.253337, 1: 0.255501, 2: 0.251465, 3: 0.255556, 4: 0.258776}
      paired_tolerance: 0.00255
    crps:
      mean: 0.254927
      tolerance: 0.0137
      by_seed: {0: 0.253337, 1: 0.255501, 2: 0.251465, 3: 0.255556, 4: 0.258776}
      paired_tolerance: 0.00255
  counts: {parameters: 6756, predict_flops: 1682227, predict_calls: 563, predict_bytes: 573920, step_flops: 4653120, step_calls: 1414, step_bytes: 1120396}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 13.1, spread: 4.97}
- data: synthetic
  model: deepvar
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.1025
      tolerance: 0.0118
      by_seed: {0: 0.100205, 1: 0.0998836, 2: 0.105258, 3: 0.103842, 4: 0.103311}
      paired_tolerance: 0.00118
    mae:
      mean: 0.254561
      tolerance: 0.0175
      by_seed: {0: 0.252748, 1: 0.249496, 2: 0.258499, 3: 0.255648, 4: 0.256413}
      paired_tolerance: 0.00255
    crps:
      mean: 0.183812
      tolerance: 0.0208
      by_seed: {0: 0.185092, 1: 0.17754, 2: 0.187809, 3: 0.181911, 4: 0.186708}
      paired_tolerance: 0.00208
  counts: {parameters: 21628, predict_flops: 10603387, predict_calls: 872, predict_bytes: 169472, step_flops: 19928657, step_calls: 2140, step_bytes: 570576}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 7.84, spread: 8.69}
- data: synthetic
  model: dgm2-l
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.170957
      tolerance: 0.0379
      by_seed: {0: 0.179364, 1: 0.160667, 2: 0.177419, 3: 0.167919, 4: 0.169418}
    mae:
      mean: 0.325671
      tolerance: 0.0377
      by_seed: {0: 0.335688, 1: 0.317812, 2: 0.331344, 3: 0.320666, 4: 0.322843}
    crps:
      mean: 0.242846
      tolerance: 0.0208
      by_seed: {0: 0.244911, 1: 0.237035, 2: 0.247089, 3: 0.24004, 4: 0.245155}
  counts: {parameters: 22693, predict_flops: 38250513, predict_calls: 1482, predict_bytes: 751936, step_flops: 23930541, step_calls: 2169, step_bytes: 904732}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 12.0, spread: 12.5}
- data: synthetic
  model: dgm2-o
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.177687
      tolerance: 0.0756
      by_seed: {0: 0.166435, 1: 0.168905, 2: 0.165197, 3: 0.190342, 4: 0.197558}
      paired_tolerance: 0.0121
    mae:
      mean: 0.329138
      tolerance: 0.0597
      by_seed: {0: 0.321931, 1: 0.323338, 2: 0.317767, 3: 0.335952, 4: 0.346701}
      paired_tolerance: 0.0224
    crps:
      mean: 0.246101
      tolerance: 0.0319
      by_seed: {0: 0.241206, 1: 0.244997, 2: 0.239189, 3: 0.250732, 4: 0.254379}
      paired_tolerance: 0.0167
  counts: {parameters: 22565, predict_flops: 37595385, predict_calls: 1009, predict_bytes: 714048, step_flops: 24801198, step_calls: 1651, step_bytes: 908316}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 13.5, spread: 7.64}
- data: synthetic
  model: dgm2-plus
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.13099
      tolerance: 0.0431
      by_seed: {0: 0.127393, 1: 0.119701, 2: 0.141006, 3: 0.128725, 4: 0.138125}
    mae:
      mean: 0.280317
      tolerance: 0.0436
      by_seed: {0: 0.274996, 1: 0.268967, 2: 0.288834, 3: 0.279858, 4: 0.288928}
    crps:
      mean: 0.202083
      tolerance: 0.0353
      by_seed: {0: 0.198359, 1: 0.192703, 2: 0.210053, 3: 0.201452, 4: 0.207848}
  counts: {parameters: 22860, predict_flops: 37888513, predict_calls: 1392, predict_bytes: 755648, step_flops: 23896765, step_calls: 2168, step_bytes: 891416}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 11.6, spread: 5.61}
- data: synthetic
  model: dlinear
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.049787
      tolerance: 0.102
      by_seed: {0: 0.0497131, 1: 0.0428914, 2: 0.0392011, 3: 0.084548, 4: 0.0325816}
      paired_tolerance: 0.0102
    mae:
      mean: 0.17178
      tolerance: 0.137
      by_seed: {0: 0.179218, 1: 0.163751, 2: 0.158361, 3: 0.214761, 4: 0.142808}
      paired_tolerance: 0.0137
    crps:
      mean: 0.17178
      tolerance: 0.137
      by_seed: {0: 0.179218, 1: 0.163751, 2: 0.158361, 3: 0.214761, 4: 0.142808}
      paired_tolerance: 0.0137
  counts: {parameters: 136, predict_flops: 43994, predict_calls: 68, predict_bytes: 16128, step_flops: 53855, step_calls: 105, step_bytes: 14080}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 2.33, spread: 1.23}
- data: synthetic
  model: dmm
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.27288
      tolerance: 0.0923
      by_seed: {0: 0.288477, 1: 0.266618, 2: 0.287197, 3: 0.27833, 4: 0.243779}
      paired_tolerance: 0.00923
    mae:
      mean: 0.423919
      tolerance: 0.0801
      by_seed: {0: 0.437398, 1: 0.418712, 2: 0.436703, 3: 0.428089, 4: 0.398693}
      paired_tolerance: 0.00801
    crps:
      mean: 0.32827
      tolerance: 0.0189
      by_seed: {0: 0.32982, 1: 0.334251, 2: 0.3255, 3: 0.325965, 4: 0.325811}
      paired_tolerance: 0.00328
  counts: {parameters: 32488, predict_flops: 11431674, predict_calls: 697, predict_bytes: 272640, step_flops: 25958239, step_calls: 1906, step_bytes: 662096}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 9.23, spread: 5.71}
- data: synthetic
  model: gp-copula
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0363357
      tolerance: 0.00614
      by_seed: {0: 0.0361726, 1: 0.0381258, 2: 0.0354444, 3: 0.0368987, 4: 0.0350369}
      paired_tolerance: 0.000614
    mae:
      mean: 0.153115
      tolerance: 0.0147
      by_seed: {0: 0.15246, 1: 0.157106, 2: 0.150971, 3: 0.155049, 4: 0.14999}
      paired_tolerance: 0.00153
    crps:
      mean: 0.112689
      tolerance: 0.00841
      by_seed: {0: 0.112533, 1: 0.115142, 2: 0.111205, 3: 0.113454, 4: 0.11111}
      paired_tolerance: 0.00113
  counts: {parameters: 21900, predict_flops: 43451890, predict_calls: 963, predict_bytes: 692768, step_flops: 80772278, step_calls: 2197, step_bytes: 2155664}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 16.0, spread: 8.94}
- data: synthetic
  model: gp-scaling
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.069724
      tolerance: 0.019
      by_seed: {0: 0.0677022, 1: 0.0757856, 2: 0.0696288, 3: 0.0698985, 4: 0.0656051}
      paired_tolerance: 0.0019
    mae:
      mean: 0.217743
      tolerance: 0.0275
      by_seed: {0: 0.215445, 1: 0.226354, 2: 0.218575, 3: 0.216953, 4: 0.211387}
      paired_tolerance: 0.00275
    crps:
      mean: 0.167197
      tolerance: 0.0263
      by_seed: {0: 0.161195, 1: 0.173854, 2: 0.168418, 3: 0.169937, 4: 0.16258}
      paired_tolerance: 0.00263
  counts: {parameters: 21900, predict_flops: 43364287, predict_calls: 922, predict_bytes: 679968, step_flops: 80720364, step_calls: 2165, step_bytes: 2155664}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 15.3, spread: 10.1}
- data: synthetic
  model: grafiti
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0671803
      tolerance: 0.0107
      by_seed: {0: 0.0669871, 1: 0.0650671, 2: 0.0707317, 3: 0.0670016, 4: 0.0661138}
      paired_tolerance: 0.00107
    mae:
      mean: 0.213426
      tolerance: 0.0144
      by_seed: {0: 0.213294, 1: 0.210481, 2: 0.218239, 3: 0.21254, 4: 0.212578}
      paired_tolerance: 0.00213
    crps:
      mean: 0.213426
      tolerance: 0.0144
      by_seed: {0: 0.213294, 1: 0.210481, 2: 0.218239, 3: 0.21254, 4: 0.212578}
      paired_tolerance: 0.00213
  counts: {parameters: 31713, predict_flops: 22227385, predict_calls: 229, predict_bytes: 632222, step_flops: 66332290, step_calls: 684, step_bytes: 2355964}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 17.1, spread: 5.02}
- data: synthetic
  model: gru
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0890364
      tolerance: 0.0124
      by_seed: {0: 0.085205, 1: 0.0891138, 2: 0.0906655, 3: 0.0885271, 4: 0.0916707}
      paired_tolerance: 0.00124
    mae:
      mean: 0.24309
      tolerance: 0.0184
      by_seed: {0: 0.237329, 1: 0.242202, 2: 0.244568, 3: 0.244197, 4: 0.247155}
      paired_tolerance: 0.00243
    crps:
      mean: 0.24309
      tolerance: 0.0184
      by_seed: {0: 0.237329, 1: 0.242202, 2: 0.244568, 3: 0.244197, 4: 0.247155}
      paired_tolerance: 0.00243
  counts: {parameters: 6852, predict_flops: 1168937, predict_calls: 291, predict_bytes: 105472, step_flops: 3188302, step_calls: 874, step_bytes: 189440}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 4.89, spread: 5.69}
- data: synthetic
  model: gru-d
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0847908
      tolerance: 0.0175
      by_seed: {0: 0.0878314, 1: 0.0829279, 2: 0.0877228, 3: 0.0858256, 4: 0.0796463}
      paired_tolerance: 0.00175
    mae:
      mean: 0.241167
      tolerance: 0.0245
      by_seed: {0: 0.245183, 1: 0.239343, 2: 0.245505, 3: 0.242174, 4: 0.23363}
      paired_tolerance: 0.00245
    crps:
      mean: 0.241167
      tolerance: 0.0245
      by_seed: {0: 0.245183, 1: 0.239343, 2: 0.245505, 3: 0.242174, 4: 0.23363}
      paired_tolerance: 0.00245
  counts: {parameters: 6924, predict_flops: 1206682, predict_calls: 235, predict_bytes: 138624, step_flops: 3122719, step_calls: 490, step_bytes: 272280}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 5.89, spread: 7.34}
- data: synthetic
  model: gru-dt
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0887668
      tolerance: 0.0234
      by_seed: {0: 0.0837932, 1: 0.0937526, 2: 0.0903553, 3: 0.0838091, 4: 0.0921239}
      paired_tolerance: 0.00234
    mae:
      mean: 0.242668
      tolerance: 0.0309
      by_seed: {0: 0.234975, 1: 0.2504, 2: 0.245553, 3: 0.237915, 4: 0.244495}
      paired_tolerance: 0.00309
    crps:
      mean: 0.242668
      tolerance: 0.0309
      by_seed: {0: 0.234975, 1: 0.2504, 2: 0.245553, 3: 0.237915, 4: 0.244495}
      paired_tolerance: 0.00309
  counts: {parameters: 6948, predict_flops: 1195441, predict_calls: 300, predict_bytes: 107008, step_flops: 3239382, step_calls: 883, step_bytes: 191488}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 5.9, spread: 4.25}
- data: synthetic
  model: gru-i
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.10429
      tolerance: 0.0317
      by_seed: {0: 0.098417, 1: 0.100282, 2: 0.111818, 3: 0.100438, 4: 0.110496}
      paired_tolerance: 0.00317
    mae:
      mean: 0.263979
      tolerance: 0.04
      by_seed: {0: 0.255057, 1: 0.258521, 2: 0.273575, 3: 0.261704, 4: 0.271037}
      paired_tolerance: 0.00424
    crps:
      mean: 0.263979
      tolerance: 0.04
      by_seed: {0: 0.255057, 1: 0.258521, 2: 0.273575, 3: 0.261704, 4: 0.271037}
      paired_tolerance: 0.00424
  counts: {parameters: 6532, predict_flops: 38985050, predict_calls: 9426, predict_bytes: 337416, step_flops: 40798175, step_calls: 9666, step_bytes: 335368}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 6.73, spread: 58.4}
- data: synthetic
  model: gru-ode
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0953046
      tolerance: 0.0383
      by_seed: {0: 0.0969968, 1: 0.106318, 2: 0.0867441, 3: 0.0970524, 4: 0.0894122}
      paired_tolerance: 0.00383
    mae:
      mean: 0.251762
      tolerance: 0.052
      by_seed: {0: 0.251671, 1: 0.267735, 2: 0.241597, 3: 0.254249, 4: 0.243558}
      paired_tolerance: 0.0052
    crps:
      mean: 0.176121
      tolerance: 0.0351
      by_seed: {0: 0.176893, 1: 0.186537, 2: 0.168442, 3: 0.177753, 4: 0.170979}
      paired_tolerance: 0.00351
  counts: {parameters: 12816, predict_flops: 3141389, predict_calls: 748, predict_bytes: 55212, step_flops: 11610580, step_calls: 3146, step_bytes: 391964}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 14.5, spread: 12.0}
- data: synthetic
  model: hdmm
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.130107
      tolerance: 0.0491
      by_seed: {0: 0.119973, 1: 0.13038, 2: 0.14254, 3: 0.136719, 4: 0.120925}
      paired_tolerance: 0.0379
    mae:
      mean: 0.288614
      tolerance: 0.0519
      by_seed: {0: 0.278231, 1: 0.288514, 2: 0.302057, 3: 0.295445, 4: 0.278822}
    crps:
      mean: 0.24899
      tolerance: 0.0522
      by_seed: {0: 0.240564, 1: 0.244228, 2: 0.26524, 3: 0.253511, 4: 0.241407}
  counts: {parameters: 22713, predict_flops: 10151000, predict_calls: 1248, predict_bytes: 513322, step_flops: 25672641, step_calls: 2014, step_bytes: 1350230}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 15.5, spread: 9.26}
- data: synthetic
  model: hm-rnn
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.141348
      tolerance: 0.0457
      by_seed: {0: 0.131233, 1: 0.146646, 2: 0.152974, 3: 0.142674, 4: 0.133213}
      paired_tolerance: 0.00457
    mae:
      mean: 0.298712
      tolerance: 0.0375
      by_seed: {0: 0.292761, 1: 0.295157, 2: 0.310293, 3: 0.302217, 4: 0.293133}
      paired_tolerance: 0.00375
    crps:
      mean: 0.298712
      tolerance: 0.0375
      by_seed: {0: 0.292761, 1: 0.295157, 2: 0.310293, 3: 0.302217, 4: 0.293133}
      paired_tolerance: 0.00375
  counts: {parameters: 36430, predict_flops: 8895401, predict_calls: 1247, predict_bytes: 254112, step_flops: 26685453, step_calls: 4469, step_bytes: 840096}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 18.4, spread: 11.4}
- data: synthetic
  model: imts-mixer
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0707122
      tolerance: 0.016
      by_seed: {0: 0.0761503, 1: 0.0704387, 2: 0.0702137, 3: 0.0684394, 4: 0.068319}
      paired_tolerance: 0.0016
    mae:
      mean: 0.220381
      tolerance: 0.0221
      by_seed: {0: 0.227959, 1: 0.220045, 2: 0.219341, 3: 0.217207, 4: 0.217355}
      paired_tolerance: 0.00221
    crps:
      mean: 0.220381
      tolerance: 0.0221
      by_seed: {0: 0.227959, 1: 0.220045, 2: 0.219341, 3: 0.217207, 4: 0.217355}
      paired_tolerance: 0.00221
  counts: {parameters: 35305, predict_flops: 4832530, predict_calls: 118, predict_bytes: 365896, step_flops: 14191096, step_calls: 378, step_bytes: 763500}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 7.25, spread: 5.3}
- data: synthetic
  model: ipn
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0643492
      tolerance: 0.0128
      by_seed: {0: 0.0607302, 1: 0.0657486, 2: 0.0651093, 3: 0.0672381, 4: 0.06292}
      paired_tolerance: 0.00128
    mae:
      mean: 0.207188
      tolerance: 0.0244
      by_seed: {0: 0.200851, 1: 0.210603, 2: 0.20814, 3: 0.21267, 4: 0.203675}
      paired_tolerance: 0.00244
    crps:
      mean: 0.207188
      tolerance: 0.0244
      by_seed: {0: 0.200851, 1: 0.210603, 2: 0.20814, 3: 0.21267, 4: 0.203675}
      paired_tolerance: 0.00244
  counts: {parameters: 7256, predict_flops: 1384567, predict_calls: 385, predict_bytes: 151416, step_flops: 4042611, step_calls: 1231, step_bytes: 418616}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 10.8, spread: 4.75}
- data: synthetic
  model: kf
  options: {data.task: forecast}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 1
  metrics:
    mse:
      mean: 0.0287006
      tolerance: 0.000287
      by_seed: {0: 0.0287006}
      paired_tolerance: 0.000287
    mae:
      mean: 0.134349
      tolerance: 0.00134
      by_seed: {0: 0.134349}
      paired_tolerance: 0.00134
    crps:
      mean: 0.0975403
      tolerance: 0.000975
      by_seed: {0: 0.0975403}
      paired_tolerance: 0.000975
  counts: {parameters: 0, predict_flops: 5214763, predict_calls: 1118, predict_bytes: 2231584}
- data: synthetic
  model: kvae
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.145844
      tolerance: 0.0601
      by_seed: {0: 0.164129, 1: 0.147062, 2: 0.133317, 3: 0.147865, 4: 0.136846}
      paired_tolerance: 0.00601
    mae:
      mean: 0.311573
      tolerance: 0.0581
      by_seed: {0: 0.328196, 1: 0.313954, 2: 0.298043, 3: 0.314298, 4: 0.303372}
      paired_tolerance: 0.00581
    crps:
      mean: 0.244384
      tolerance: 0.0261
      by_seed: {0: 0.2522, 1: 0.244626, 2: 0.241326, 3: 0.245482, 4: 0.238287}
      paired_tolerance: 0.00261
  counts: {parameters: 22771, predict_flops: 14549856, predict_calls: 1731, predict_bytes: 397920, step_flops: 34619800, step_calls: 4636, step_bytes: 1552184}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 24.9, spread: 15.9}
- data: synthetic
  model: last-value
  options: {data.task: forecast}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 1
  metrics:
    mse:
      mean: 0.137483
      tolerance: 0.00137
      by_seed: {0: 0.137483}
      paired_tolerance: 0.00137
    mae:
      mean: 0.307044
      tolerance: 0.00307
      by_seed: {0: 0.307044}
      paired_tolerance: 0.00307
    crps:
      mean: 0.307044
      tolerance: 0.00307
      by_seed: {0: 0.307044}
      paired_tolerance: 0.00307
  counts: {parameters: 0, predict_flops: 5138, predict_calls: 21, predict_bytes: 14464}
- data: synthetic
  model: latent-ode
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.147036
      tolerance: 0.17
      by_seed: {0: 0.136763, 1: 0.145433, 2: 0.117044, 3: 0.205109, 4: 0.13083}
      paired_tolerance: 0.017
    mae:
      mean: 0.305967
      tolerance: 0.151
      by_seed: {0: 0.298905, 1: 0.307646, 2: 0.277776, 3: 0.356145, 4: 0.28936}
      paired_tolerance: 0.0151
    crps:
      mean: 0.246361
      tolerance: 0.088
      by_seed: {0: 0.24118, 1: 0.247085, 2: 0.230677, 3: 0.275962, 4: 0.236902}
      paired_tolerance: 0.0088
  counts: {parameters: 8248, predict_flops: 1584329, predict_calls: 364, predict_bytes: 76572, step_flops: 4001647, step_calls: 1396, step_bytes: 159708}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 7.12, spread: 5.88}
- data: synthetic
  model: latte-maf
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0388592
      tolerance: 0.0315
      by_seed: {0: 0.038726, 1: 0.0323137, 2: 0.0402019, 3: 0.0344621, 4: 0.0485922}
      paired_tolerance: 0.00315
    mae:
      mean: 0.157318
      tolerance: 0.0747
      by_seed: {0: 0.15665, 1: 0.141808, 2: 0.160967, 3: 0.14685, 4: 0.180312}
      paired_tolerance: 0.00747
    crps:
      mean: 0.111338
      tolerance: 0.0468
      by_seed: {0: 0.110658, 1: 0.101838, 2: 0.114275, 3: 0.104369, 4: 0.125552}
      paired_tolerance: 0.00468
  counts: {parameters: 68192, predict_flops: 19782247, predict_calls: 2440, predict_bytes: 171408, step_flops: 62332952, step_calls: 2500, step_bytes: 1391768}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 14.5, spread: 8.54}
- data: synthetic
  model: latte-realnvp
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0491761
      tolerance: 0.0602
      by_seed: {0: 0.0528166, 1: 0.0359366, 2: 0.0375085, 3: 0.0636678, 4: 0.055951}
      paired_tolerance: 0.00602
    mae:
      mean: 0.179919
      tolerance: 0.133
      by_seed: {0: 0.188265, 1: 0.150031, 2: 0.154385, 3: 0.210715, 4: 0.196199}
      paired_tolerance: 0.0133
    crps:
      mean: 0.12668
      tolerance: 0.0866
      by_seed: {0: 0.132734, 1: 0.107197, 2: 0.11016, 3: 0.14719, 4: 0.136117}
      paired_tolerance: 0.00866
  counts: {parameters: 66380, predict_flops: 22124791, predict_calls: 1228, predict_bytes: 171408, step_flops: 60595592, step_calls: 2542, step_bytes: 1195144}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 17.5, spread: 6.96}
- data: synthetic
  model: lgnet
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.140453
      tolerance: 0.0522
      by_seed: {0: 0.141426, 1: 0.13278, 2: 0.135363, 3: 0.134499, 4: 0.158199}
      paired_tolerance: 0.00522
    mae:
      mean: 0.29553
      tolerance: 0.0403
      by_seed: {0: 0.298285, 1: 0.289128, 2: 0.290852, 3: 0.290881, 4: 0.308502}
      paired_tolerance: 0.00403
    crps:
      mean: 0.29553
      tolerance: 0.0403
      by_seed: {0: 0.298285, 1: 0.289128, 2: 0.290852, 3: 0.290881, 4: 0.308502}
      paired_tolerance: 0.00403
  counts: {parameters: 5368, predict_flops: 1713849, predict_calls: 525, predict_bytes: 40976, step_flops: 4992127, step_calls: 2051, step_bytes: 226136}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 11.4, spread: 4.41}
- data: synthetic
  model: linear
  options: {data.task: forecast}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 1
  metrics:
    mse:
      mean: 0.0291185
      tolerance: 0.000291
      by_seed: {0: 0.0291185}
      paired_tolerance: 0.000291
    mae:
      mean: 0.135239
      tolerance: 0.00135
      by_seed: {0: 0.135239}
      paired_tolerance: 0.00135
    crps:
      mean: 0.135239
      tolerance: 0.00135
      by_seed: {0: 0.135239}
      paired_tolerance: 0.00135
  counts: {parameters: 0, predict_flops: 23746, predict_calls: 150, predict_bytes: 16544}
- data: synthetic
  model: lstm
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.114974
      tolerance: 0.0493
      by_seed: {0: 0.107735, 1: 0.11958, 2: 0.104006, 3: 0.12895, 4: 0.114599}
      paired_tolerance: 0.00493
    mae:
      mean: 0.270768
      tolerance: 0.0517
      by_seed: {0: 0.262822, 1: 0.274028, 2: 0.258792, 3: 0.285097, 4: 0.273102}
      paired_tolerance: 0.00517
    crps:
      mean: 0.270768
      tolerance: 0.0517
      by_seed: {0: 0.262822, 1: 0.274028, 2: 0.258792, 3: 0.285097, 4: 0.273102}
      paired_tolerance: 0.00517
  counts: {parameters: 8196, predict_flops: 1505321, predict_calls: 278, predict_bytes: 139264, step_flops: 4117806, step_calls: 908, step_bytes: 206848}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 4.09, spread: 3.0}
- data: synthetic
  model: mean
  options: {data.task: forecast}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 1
  metrics:
    mse:
      mean: 0.0641687
      tolerance: 0.000642
      by_seed: {0: 0.0641687}
      paired_tolerance: 0.000642
    mae:
      mean: 0.21196
      tolerance: 0.00212
      by_seed: {0: 0.21196}
      paired_tolerance: 0.00212
    crps:
      mean: 0.21196
      tolerance: 0.00212
      by_seed: {0: 0.21196}
      paired_tolerance: 0.00212
  counts: {parameters: 0, predict_flops: 2114, predict_calls: 10, predict_bytes: 4224}
- data: synthetic
  model: mgrn
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0799701
      tolerance: 0.0113
      by_seed: {0: 0.0801024, 1: 0.0836005, 2: 0.0799366, 3: 0.0783931, 4: 0.0778176}
      paired_tolerance: 0.00113
    mae:
      mean: 0.231666
      tolerance: 0.012
      by_seed: {0: 0.230946, 1: 0.235549, 2: 0.232266, 3: 0.229777, 4: 0.229795}
      paired_tolerance: 0.00232
    crps:
      mean: 0.231666
      tolerance: 0.012
      by_seed: {0: 0.230946, 1: 0.235549, 2: 0.232266, 3: 0.229777, 4: 0.229795}
      paired_tolerance: 0.00232
  counts: {parameters: 31364, predict_flops: 8313641, predict_calls: 282, predict_bytes: 498560, step_flops: 18720334, step_calls: 610, step_bytes: 1005976}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 8.75, spread: 6.39}
- data: synthetic
  model: mgru-ode
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0933946
      tolerance: 0.0255
      by_seed: {0: 0.0909863, 1: 0.0932563, 2: 0.0933971, 3: 0.101558, 4: 0.087775}
      paired_tolerance: 0.00474
    mae:
      mean: 0.25075
      tolerance: 0.0276
      by_seed: {0: 0.248517, 1: 0.24879, 2: 0.251004, 3: 0.259961, 4: 0.245479}
      paired_tolerance: 0.0127
    crps:
      mean: 0.174727
      tolerance: 0.0222
      by_seed: {0: 0.17336, 1: 0.173615, 2: 0.174532, 3: 0.182064, 4: 0.170066}
      paired_tolerance: 0.00887
  counts: {parameters: 11760, predict_flops: 2866829, predict_calls: 729, predict_bytes: 55212, step_flops: 10763668, step_calls: 3127, step_bytes: 375068}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 14.1, spread: 14.4}
- data: synthetic
  model: mkf
  options: {data.task: forecast}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 1
  metrics:
    mse:
      mean: 0.0287006
      tolerance: 0.000287
      by_seed: {0: 0.0287006}
      paired_tolerance: 0.000287
    mae:
      mean: 0.134349
      tolerance: 0.00134
      by_seed: {0: 0.134349}
      paired_tolerance: 0.00134
    crps:
      mean: 0.0975403
      tolerance: 0.000975
      by_seed: {0: 0.0975403}
      paired_tolerance: 0.000975
  counts: {parameters: 0, predict_flops: 5214763, predict_calls: 1118, predict_bytes: 2231584}
- data: synthetic
  model: mlstm-fcn
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0810501
      tolerance: 0.0325
      by_seed: {0: 0.0759853, 1: 0.0802684, 2: 0.0857469, 3: 0.0738862, 4: 0.089364}
      paired_tolerance: 0.00325
    mae:
      mean: 0.231866
      tolerance: 0.0427
      by_seed: {0: 0.224823, 1: 0.231598, 2: 0.236168, 3: 0.222916, 4: 0.243824}
      paired_tolerance: 0.00579
    crps:
      mean: 0.231866
      tolerance: 0.0427
      by_seed: {0: 0.224823, 1: 0.231598, 2: 0.236168, 3: 0.222916, 4: 0.243824}
      paired_tolerance: 0.00579
  counts: {parameters: 292836, predict_flops: 70289465, predict_calls: 217, predict_bytes: 785376, step_flops: 207969441, step_calls: 542, step_bytes: 1616696}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 18.7, spread: 13.6}
- data: synthetic
  model: mr-dmm
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.104929
      tolerance: 0.0566
      by_seed: {0: 0.108323, 1: 0.0971379, 2: 0.121036, 3: 0.106588, 4: 0.0915615}
      paired_tolerance: 0.00566
    mae:
      mean: 0.262076
      tolerance: 0.07
      by_seed: {0: 0.26748, 1: 0.251659, 2: 0.281596, 3: 0.263787, 4: 0.245858}
      paired_tolerance: 0.007
    crps:
      mean: 0.232403
      tolerance: 0.0421
      by_seed: {0: 0.233381, 1: 0.225628, 2: 0.244121, 3: 0.235849, 4: 0.223034}
      paired_tolerance: 0.00421
  counts: {parameters: 22664, predict_flops: 9469542, predict_calls: 999, predict_bytes: 480426, step_flops: 25614163, step_calls: 1768, step_bytes: 1305088}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 13.1, spread: 8.89}
- data: synthetic
  model: mr-hdmm
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.131186
      tolerance: 0.0681
      by_seed: {0: 0.140748, 1: 0.138356, 2: 0.135687, 3: 0.133879, 4: 0.10726}
      paired_tolerance: 0.00681
    mae:
      mean: 0.28908
      tolerance: 0.0745
      by_seed: {0: 0.302839, 1: 0.29341, 2: 0.295849, 3: 0.289402, 4: 0.2639}
      paired_tolerance: 0.00745
    crps:
      mean: 0.257957
      tolerance: 0.0685
      by_seed: {0: 0.264913, 1: 0.268178, 2: 0.253875, 3: 0.26715, 4: 0.235668}
      paired_tolerance: 0.00685
  counts: {parameters: 25017, predict_flops: 10746968, predict_calls: 1254, predict_bytes: 513322, step_flops: 27923265, step_calls: 2035, step_bytes: 1380950}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 15.7, spread: 4.49}
- data: synthetic
  model: mr-hdmm-plus
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.112569
      tolerance: 0.0633
      by_seed: {0: 0.103265, 1: 0.131591, 2: 0.107862, 3: 0.101172, 4: 0.118958}
      paired_tolerance: 0.00633
    mae:
      mean: 0.267271
      tolerance: 0.0613
      by_seed: {0: 0.256426, 1: 0.285022, 2: 0.261659, 3: 0.258357, 4: 0.274891}
      paired_tolerance: 0.00613
    crps:
      mean: 0.233396
      tolerance: 0.0397
      by_seed: {0: 0.226375, 1: 0.246935, 2: 0.229534, 3: 0.231348, 4: 0.23279}
      paired_tolerance: 0.00397
  counts: {parameters: 25017, predict_flops: 10746968, predict_calls: 1254, predict_bytes: 513322, step_flops: 49037238, step_calls: 2885, step_bytes: 3193936}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 22.9, spread: 15.3}
- data: synthetic
  model: mr-kf
  options: {data.task: forecast}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 1
  metrics:
    mse:
      mean: 0.0287006
      tolerance: 0.000287
      by_seed: {0: 0.0287006}
      paired_tolerance: 0.000287
    mae:
      mean: 0.134349
      tolerance: 0.00134
      by_seed: {0: 0.134349}
      paired_tolerance: 0.00134
    crps:
      mean: 0.0975403
      tolerance: 0.000975
      by_seed: {0: 0.0975403}
      paired_tolerance: 0.000975
  counts: {parameters: 0, predict_flops: 5214763, predict_calls: 1118, predict_bytes: 2231584}
- data: synthetic
  model: mtan
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0488754
      tolerance: 0.0332
      by_seed: {0: 0.0607076, 1: 0.0455317, 2: 0.0455534, 3: 0.0468122, 4: 0.0457722}
      paired_tolerance: 0.00332
    mae:
      mean: 0.175066
      tolerance: 0.0694
      by_seed: {0: 0.199529, 1: 0.169387, 2: 0.16529, 3: 0.169222, 4: 0.1719}
      paired_tolerance: 0.00694
    crps:
      mean: 0.175066
      tolerance: 0.0694
      by_seed: {0: 0.199529, 1: 0.169387, 2: 0.16529, 3: 0.169222, 4: 0.1719}
      paired_tolerance: 0.00694
  counts: {parameters: 39408, predict_flops: 16156436, predict_calls: 2002, predict_bytes: 402688, step_flops: 56762698, step_calls: 6486, step_bytes: 1725964}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 29.6, spread: 11.3}
- data: synthetic
  model: ode-lstm
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.109038
      tolerance: 0.0185
      by_seed: {0: 0.110222, 1: 0.110512, 2: 0.103604, 3: 0.10746, 4: 0.113391}
      paired_tolerance: 0.00185
    mae:
      mean: 0.266522
      tolerance: 0.0231
      by_seed: {0: 0.268064, 1: 0.268219, 2: 0.260957, 3: 0.26286, 4: 0.27251}
      paired_tolerance: 0.00267
    crps:
      mean: 0.266522
      tolerance: 0.0231
      by_seed: {0: 0.268064, 1: 0.268219, 2: 0.260957, 3: 0.26286, 4: 0.27251}
      paired_tolerance: 0.00267
  counts: {parameters: 10180, predict_flops: 2174349, predict_calls: 465, predict_bytes: 197088, step_flops: 6221086, step_calls: 1599, step_bytes: 299100}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 9.71, spread: 9.92}
- data: synthetic
  model: ode-rnn
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0947005
      tolerance: 0.0203
      by_seed: {0: 0.0918767, 1: 0.0967126, 2: 0.0899944, 3: 0.0945845, 4: 0.100334}
      paired_tolerance: 0.00203
    mae:
      mean: 0.249732
      tolerance: 0.0261
      by_seed: {0: 0.246608, 1: 0.252724, 2: 0.243833, 3: 0.248431, 4: 0.257066}
      paired_tolerance: 0.00261
    crps:
      mean: 0.249732
      tolerance: 0.0261
      by_seed: {0: 0.246608, 1: 0.252724, 2: 0.243833, 3: 0.248431, 4: 0.257066}
      paired_tolerance: 0.00261
  counts: {parameters: 8868, predict_flops: 1789965, predict_calls: 379, predict_bytes: 102880, step_flops: 5194782, step_calls: 1442, step_bytes: 204892}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 9.04, spread: 5.42}
- data: synthetic
  model: patchtst
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0277136
      tolerance: 0.00206
      by_seed: {0: 0.0279433, 1: 0.0271738, 2: 0.0278967, 3: 0.0273937, 4: 0.0281603}
      paired_tolerance: 0.000277
    mae:
      mean: 0.133296
      tolerance: 0.00485
      by_seed: {0: 0.134231, 1: 0.132292, 2: 0.133218, 3: 0.132404, 4: 0.134333}
      paired_tolerance: 0.00133
    crps:
      mean: 0.133296
      tolerance: 0.00485
      by_seed: {0: 0.134231, 1: 0.132292, 2: 0.133218, 3: 0.132404, 4: 0.134333}
      paired_tolerance: 0.00133
  counts: {parameters: 27012, predict_flops: 3466268, predict_calls: 231, predict_bytes: 93184, step_flops: 10310055, step_calls: 582, step_bytes: 467456}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 8.4, spread: 6.63}
- data: synthetic
  model: phased-lstm
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0853922
      tolerance: 0.0147
      by_seed: {0: 0.0900181, 1: 0.0849058, 2: 0.0852314, 3: 0.0849816, 4: 0.0818241}
      paired_tolerance: 0.00147
    mae:
      mean: 0.234553
      tolerance: 0.0186
      by_seed: {0: 0.237783, 1: 0.234243, 2: 0.235, 3: 0.237288, 4: 0.228451}
      paired_tolerance: 0.00235
    crps:
      mean: 0.234553
      tolerance: 0.0186
      by_seed: {0: 0.237783, 1: 0.234243, 2: 0.235, 3: 0.237288, 4: 0.228451}
      paired_tolerance: 0.00235
  counts: {parameters: 51644, predict_flops: 11640541, predict_calls: 307, predict_bytes: 429056, step_flops: 33959400, step_calls: 1160, step_bytes: 1173480}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 9.35, spread: 5.33}
- data: synthetic
  model: seasonal-naive
  options: {data.task: forecast}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 1
  metrics:
    mse:
      mean: 0.0419987
      tolerance: 0.00042
      by_seed: {0: 0.0419987}
      paired_tolerance: 0.00042
    mae:
      mean: 0.159614
      tolerance: 0.0016
      by_seed: {0: 0.159614}
      paired_tolerance: 0.0016
    crps:
      mean: 0.159614
      tolerance: 0.0016
      by_seed: {0: 0.159614}
      paired_tolerance: 0.0016
  counts: {parameters: 0, predict_flops: 7090, predict_calls: 56, predict_bytes: 14752}
- data: synthetic
  model: seft
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.11244
      tolerance: 0.0479
      by_seed: {0: 0.112348, 1: 0.12862, 2: 0.110188, 3: 0.106888, 4: 0.104155}
      paired_tolerance: 0.00479
    mae:
      mean: 0.269867
      tolerance: 0.0501
      by_seed: {0: 0.266494, 1: 0.287213, 2: 0.268559, 3: 0.265447, 4: 0.261624}
      paired_tolerance: 0.00991
    crps:
      mean: 0.269867
      tolerance: 0.0501
      by_seed: {0: 0.266494, 1: 0.287213, 2: 0.268559, 3: 0.265447, 4: 0.261624}
      paired_tolerance: 0.00991
  counts: {parameters: 33124, predict_flops: 5625883, predict_calls: 116, predict_bytes: 395440, step_flops: 16569541, step_calls: 304, step_bytes: 825688}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 7.59, spread: 3.41}
- data: synthetic
  model: t-patchgnn
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.104214
      tolerance: 0.052
      by_seed: {0: 0.0913973, 1: 0.0950652, 2: 0.113213, 3: 0.107596, 4: 0.1138}
      paired_tolerance: 0.0052
    mae:
      mean: 0.259029
      tolerance: 0.0627
      by_seed: {0: 0.242974, 1: 0.248757, 2: 0.269818, 3: 0.263019, 4: 0.270578}
      paired_tolerance: 0.00627
    crps:
      mean: 0.259029
      tolerance: 0.0627
      by_seed: {0: 0.242974, 1: 0.248757, 2: 0.269818, 3: 0.263019, 4: 0.270578}
      paired_tolerance: 0.00627
  counts: {parameters: 42722, predict_flops: 23448642, predict_calls: 222, predict_bytes: 3505048, step_flops: 68422520, step_calls: 665, step_bytes: 4394760}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 26.7, spread: 11.6}
- data: synthetic
  model: tapnet
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.114641
      tolerance: 0.229
      by_seed: {0: 0.190097, 1: 0.11847, 2: 0.107718, 3: 0.0829854, 4: 0.0739352}
    mae:
      mean: 0.258626
      tolerance: 0.226
      by_seed: {0: 0.326985, 1: 0.266632, 2: 0.263474, 3: 0.224628, 4: 0.21141}
    crps:
      mean: 0.258626
      tolerance: 0.226
      by_seed: {0: 0.326985, 1: 0.266632, 2: 0.263474, 3: 0.224628, 4: 0.21141}
  counts: {parameters: 308668, predict_flops: 29637538, predict_calls: 217, predict_bytes: 544344, step_flops: 89298571, step_calls: 493, step_bytes: 1763528}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 12.9, spread: 9.54}
- data: synthetic
  model: tempflow-maf
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0927005
      tolerance: 0.0301
      by_seed: {0: 0.0971136, 1: 0.0907233, 2: 0.0830039, 3: 0.095697, 4: 0.0969647}
      paired_tolerance: 0.00301
    mae:
      mean: 0.243089
      tolerance: 0.0319
      by_seed: {0: 0.249608, 1: 0.239662, 2: 0.233973, 3: 0.244132, 4: 0.248072}
      paired_tolerance: 0.00319
    crps:
      mean: 0.174699
      tolerance: 0.0243
      by_seed: {0: 0.178308, 1: 0.171681, 2: 0.167682, 3: 0.176785, 4: 0.179041}
      paired_tolerance: 0.00243
  counts: {parameters: 67032, predict_flops: 19504011, predict_calls: 2436, predict_bytes: 169472, step_flops: 61147500, step_calls: 2358, step_bytes: 1209352}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 14.0, spread: 5.34}
- data: synthetic
  model: tempflow-realnvp
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0985951
      tolerance: 0.0344
      by_seed: {0: 0.0940661, 1: 0.0914306, 2: 0.109084, 3: 0.101001, 4: 0.0973931}
      paired_tolerance: 0.00344
    mae:
      mean: 0.251186
      tolerance: 0.0361
      by_seed: {0: 0.24637, 1: 0.243996, 2: 0.262579, 3: 0.25277, 4: 0.250212}
      paired_tolerance: 0.00361
    crps:
      mean: 0.178768
      tolerance: 0.025
      by_seed: {0: 0.177787, 1: 0.173519, 2: 0.187074, 3: 0.177878, 4: 0.17758}
      paired_tolerance: 0.0025
  counts: {parameters: 65220, predict_flops: 21846555, predict_calls: 1224, predict_bytes: 169472, step_flops: 59410140, step_calls: 2400, step_bytes: 1012728}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 14.4, spread: 7.19}
- data: synthetic
  model: transformer-maf
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.123563
      tolerance: 0.0556
      by_seed: {0: 0.137774, 1: 0.114578, 2: 0.129397, 3: 0.125701, 4: 0.110366}
      paired_tolerance: 0.00556
    mae:
      mean: 0.281348
      tolerance: 0.0569
      by_seed: {0: 0.292329, 1: 0.273623, 2: 0.290648, 3: 0.284375, 4: 0.265765}
      paired_tolerance: 0.00569
    crps:
      mean: 0.201951
      tolerance: 0.0419
      by_seed: {0: 0.214708, 1: 0.193979, 2: 0.204459, 3: 0.201614, 4: 0.194995}
      paired_tolerance: 0.00419
  counts: {parameters: 103768, predict_flops: 52671299, predict_calls: 2999, predict_bytes: 443152, step_flops: 38036856, step_calls: 1588, step_bytes: 1687480}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 26.5, spread: 8.07}
- data: synthetic
  model: twoview
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0299048
      tolerance: 0.00105
      by_seed: {0: 0.0298475, 1: 0.0299058, 2: 0.0296115, 3: 0.0301925, 4: 0.0299667}
      paired_tolerance: 0.000299
    mae:
      mean: 0.136349
      tolerance: 0.00297
      by_seed: {0: 0.136598, 1: 0.13625, 2: 0.135484, 3: 0.137113, 4: 0.136302}
      paired_tolerance: 0.00136
    crps:
      mean: 0.136349
      tolerance: 0.00297
      by_seed: {0: 0.136598, 1: 0.13625, 2: 0.135484, 3: 0.137113, 4: 0.136302}
      paired_tolerance: 0.00136
  counts: {parameters: 14834, predict_flops: 1129423, predict_calls: 550, predict_bytes: 115392, step_flops: 2473408, step_calls: 898, step_bytes: 117328}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 9.24, spread: 7.67}
- data: synthetic
  model: var
  options: {data.task: forecast}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 1
  metrics:
    mse:
      mean: 0.0248513
      tolerance: 0.000249
      by_seed: {0: 0.0248513}
      paired_tolerance: 0.000249
    mae:
      mean: 0.125372
      tolerance: 0.00125
      by_seed: {0: 0.125372}
      paired_tolerance: 0.00125
    crps:
      mean: 0.125372
      tolerance: 0.00125
      by_seed: {0: 0.125372}
      paired_tolerance: 0.00125
  counts: {parameters: 0, predict_flops: 16703, predict_calls: 83, predict_bytes: 16320}
- data: synthetic
  model: vec-lstm-copula
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0283133
      tolerance: 0.00196
      by_seed: {0: 0.0286231, 1: 0.0287022, 2: 0.0284466, 3: 0.0279224, 4: 0.0278724}
      paired_tolerance: 0.000283
    mae:
      mean: 0.132879
      tolerance: 0.00415
      by_seed: {0: 0.133802, 1: 0.13371, 2: 0.132561, 3: 0.131951, 4: 0.132372}
      paired_tolerance: 0.00133
    crps:
      mean: 0.100338
      tolerance: 0.00264
      by_seed: {0: 0.100937, 1: 0.100518, 2: 0.100651, 3: 0.0996749, 4: 0.09991}
      paired_tolerance: 0.001
  counts: {parameters: 22448, predict_flops: 10911950, predict_calls: 913, predict_bytes: 182272, step_flops: 21526422, step_calls: 2173, step_bytes: 883856}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 10.8, spread: 7.32}
- data: synthetic
  model: vec-lstm-ind
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0946436
      tolerance: 0.0334
      by_seed: {0: 0.0956136, 1: 0.084309, 2: 0.0992052, 3: 0.0926859, 4: 0.101404}
      paired_tolerance: 0.00334
    mae:
      mean: 0.245847
      tolerance: 0.0294
      by_seed: {0: 0.246715, 1: 0.237084, 2: 0.249037, 3: 0.243769, 4: 0.252629}
      paired_tolerance: 0.00294
    crps:
      mean: 0.174872
      tolerance: 0.0223
      by_seed: {0: 0.175298, 1: 0.169165, 2: 0.175285, 3: 0.17314, 4: 0.181471}
      paired_tolerance: 0.00223
  counts: {parameters: 20808, predict_flops: 10382939, predict_calls: 872, predict_bytes: 169472, step_flops: 18930352, step_calls: 2034, step_bytes: 526336}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 5.96, spread: 5.35}
- data: synthetic
  model: vrnn
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0804122
      tolerance: 0.0586
      by_seed: {0: 0.0765424, 1: 0.0998713, 2: 0.0704324, 3: 0.0730608, 4: 0.0821542}
      paired_tolerance: 0.00586
    mae:
      mean: 0.224345
      tolerance: 0.0846
      by_seed: {0: 0.22097, 1: 0.251539, 2: 0.209772, 3: 0.211396, 4: 0.228047}
      paired_tolerance: 0.00846
    crps:
      mean: 0.162409
      tolerance: 0.0497
      by_seed: {0: 0.160172, 1: 0.177688, 2: 0.153277, 3: 0.15474, 4: 0.166168}
      paired_tolerance: 0.00497
  counts: {parameters: 64008, predict_flops: 25644296, predict_calls: 810, predict_bytes: 210016, step_flops: 57894352, step_calls: 2601, step_bytes: 1146024}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 17.4, spread: 6.9}
- data: synthetic
  model: xgboost
  options: {data.task: forecast}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse:
      mean: 0.0265833
      tolerance: 0.00161
      by_seed: {0: 0.0264754, 1: 0.0263166, 2: 0.0262781, 3: 0.0269922, 4: 0.026854}
      paired_tolerance: 0.000266
    mae:
      mean: 0.128492
      tolerance: 0.00471
      by_seed: {0: 0.128447, 1: 0.127482, 2: 0.12768, 3: 0.12967, 4: 0.129181}
      paired_tolerance: 0.00128
    crps:
      mean: 0.128492
      tolerance: 0.00471
      by_seed: {0: 0.128447, 1: 0.127482, 2: 0.12768, 3: 0.12967, 4: 0.129181}
      paired_tolerance: 0.00128
  counts: {parameters: 0, predict_flops: 47237, predict_calls: 266, predict_bytes: 47680}
- data: synthetic
  model: cubic-spline
  options: {data.task: interpolate}
  data_fingerprint: e984cf321f0c11bc
  seeds: 1
  metrics:
    mse:
      mean: 0.0672916
      tolerance: 0.000673
      by_seed: {0: 0.0672916}
      paired_tolerance: 0.000673
    mae:
      mean: 0.201635
      tolerance: 0.00202
      by_seed: {0: 0.201635}
      paired_tolerance: 0.00202
    crps:
      mean: 0.201635
      tolerance: 0.00202
      by_seed: {0: 0.201635}
      paired_tolerance: 0.00202
  counts: {parameters: 0, predict_flops: 1793, predict_calls: 11, predict_bytes: 10240}
- data: synthetic
  model: dgm2-l
  options: {data.task: interpolate, trainer.max_epochs: 6}
  data_fingerprint: e984cf321f0c11bc
  seeds: 5
  metrics:
    mse:
      mean: 0.192613
      tolerance: 0.0374
      by_seed: {0: 0.205338, 1: 0.189536, 2: 0.185777, 3: 0.19225, 4: 0.190163}
    mae:
      mean: 0.336612
      tolerance: 0.0349
      by_seed: {0: 0.348396, 1: 0.332799, 2: 0.330386, 3: 0.336439, 4: 0.335041}
    crps:
      mean: 0.252872
      tolerance: 0.0158
      by_seed: {0: 0.257394, 1: 0.253228, 2: 0.248507, 3: 0.252397, 4: 0.252834}
  counts: {parameters: 22693, predict_flops: 8237097, predict_calls: 707, predict_bytes: 384800, step_flops: 23930541, step_calls: 2169, step_bytes: 904732}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 10.5, spread: 3.57}
- data: synthetic
  model: dmm
  options: {data.task: interpolate, trainer.max_epochs: 6}
  data_fingerprint: e984cf321f0c11bc
  seeds: 5
  metrics:
    mse:
      mean: 0.181893
      tolerance: 0.0241
      by_seed: {0: 0.182406, 1: 0.18128, 2: 0.176302, 3: 0.180021, 4: 0.189458}
      paired_tolerance: 0.00241
    mae:
      mean: 0.328702
      tolerance: 0.0307
      by_seed: {0: 0.332206, 1: 0.324674, 2: 0.322136, 3: 0.327072, 4: 0.337422}
      paired_tolerance: 0.00329
    crps:
      mean: 0.328702
      tolerance: 0.0307
      by_seed: {0: 0.332206, 1: 0.324674, 2: 0.322136, 3: 0.327072, 4: 0.337422}
      paired_tolerance: 0.00329
  counts: {parameters: 32488, predict_flops: 14225233, predict_calls: 521, predict_bytes: 370688, step_flops: 25958239, step_calls: 1906, step_bytes: 662096}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 9.98, spread: 4.65}
- data: synthetic
  model: gru
  options: {data.task: interpolate, trainer.max_epochs: 6}
  data_fingerprint: e984cf321f0c11bc
  seeds: 5
  metrics:
    mse:
      mean: 0.0750724
      tolerance: 0.00994
      by_seed: {0: 0.0762857, 1: 0.0719877, 2: 0.0772448, 3: 0.0750802, 4: 0.0747634}
      paired_tolerance: 0.000994
    mae:
      mean: 0.21531
      tolerance: 0.0203
      by_seed: {0: 0.219046, 1: 0.208893, 2: 0.218568, 3: 0.215032, 4: 0.215012}
      paired_tolerance: 0.00215
    crps:
      mean: 0.21531
      tolerance: 0.0203
      by_seed: {0: 0.219046, 1: 0.208893, 2: 0.218568, 3: 0.215032, 4: 0.215012}
      paired_tolerance: 0.00215
  counts: {parameters: 7428, predict_flops: 1974884, predict_calls: 323, predict_bytes: 140800, step_flops: 5590025, step_calls: 890, step_bytes: 257600}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 6.3, spread: 5.6}
- data: synthetic
  model: mean
  options: {data.task: interpolate}
  data_fingerprint: e984cf321f0c11bc
  seeds: 1
  metrics:
    mse:
      mean: 0.0686062
      tolerance: 0.000686
      by_seed: {0: 0.0686062}
      paired_tolerance: 0.000686
    mae:
      mean: 0.218318
      tolerance: 0.00218
      by_seed: {0: 0.218318}
      paired_tolerance: 0.00218
    crps:
      mean: 0.218318
      tolerance: 0.00218
      by_seed: {0: 0.218318}
      paired_tolerance: 0.00218
  counts: {parameters: 0, predict_flops: 2114, predict_calls: 10, predict_bytes: 4224}
- data: synthetic
  model: mice
  options: {data.task: interpolate}
  data_fingerprint: e984cf321f0c11bc
  seeds: 1
  metrics:
    mse:
      mean: 0.327729
      tolerance: 0.00328
      by_seed: {0: 0.327729}
      paired_tolerance: 0.00328
    mae:
      mean: 0.407446
      tolerance: 0.00407
      by_seed: {0: 0.407446}
      paired_tolerance: 0.00407
    crps:
      mean: 0.407446
      tolerance: 0.00407
      by_seed: {0: 0.407446}
      paired_tolerance: 0.00407
  counts: {parameters: 0, predict_flops: 28730, predict_calls: 263, predict_bytes: 18048}
- data: synthetic
  model: missforest
  options: {data.task: interpolate}
  data_fingerprint: e984cf321f0c11bc
  seeds: 5
  metrics:
    mse:
      mean: 0.375319
      tolerance: 0.0224
      by_seed: {0: 0.379609, 1: 0.368183, 2: 0.375203, 3: 0.37863, 4: 0.374971}
      paired_tolerance: 0.00375
    mae:
      mean: 0.428742
      tolerance: 0.0219
      by_seed: {0: 0.428243, 1: 0.426785, 2: 0.426683, 3: 0.436404, 4: 0.425594}
      paired_tolerance: 0.00429
    crps:
      mean: 0.428742
      tolerance: 0.0219
      by_seed: {0: 0.428243, 1: 0.426785, 2: 0.426683, 3: 0.436404, 4: 0.425594}
      paired_tolerance: 0.00429
  counts: {parameters: 0, predict_flops: 18591, predict_calls: 215, predict_bytes: 18048}
- data: synthetic
  model: mr-hdmm
  options: {data.task: interpolate, trainer.max_epochs: 6}
  data_fingerprint: e984cf321f0c11bc
  seeds: 5
  metrics:
    mse:
      mean: 0.158477
      tolerance: 0.0425
      by_seed: {0: 0.165849, 1: 0.143877, 2: 0.162563, 3: 0.159932, 4: 0.160163}
      paired_tolerance: 0.00425
    mae:
      mean: 0.307592
      tolerance: 0.0321
      by_seed: {0: 0.312231, 1: 0.296427, 2: 0.31141, 3: 0.308752, 4: 0.309139}
      paired_tolerance: 0.00321
    crps:
      mean: 0.246621
      tolerance: 0.0448
      by_seed: {0: 0.259575, 1: 0.238281, 2: 0.251978, 3: 0.239936, 4: 0.243332}
      paired_tolerance: 0.00448
  counts: {parameters: 37977, predict_flops: 10315238, predict_calls: 779, predict_bytes: 537898, step_flops: 32236773, step_calls: 1877, step_bytes: 1327246}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 17.7, spread: 6.13}
- data: synthetic
  model: softimpute
  options: {data.task: interpolate}
  data_fingerprint: e984cf321f0c11bc
  seeds: 1
  metrics:
    mse:
      mean: 0.419217
      tolerance: 0.00419
      by_seed: {0: 0.419217}
      paired_tolerance: 0.00419
    mae:
      mean: 0.497843
      tolerance: 0.00498
      by_seed: {0: 0.497843}
      paired_tolerance: 0.00498
    crps:
      mean: 0.497843
      tolerance: 0.00498
      by_seed: {0: 0.497843}
      paired_tolerance: 0.00498
  counts: {parameters: 0, predict_flops: 13977, predict_calls: 32, predict_bytes: 26624}
- data: synthetic
  model: gru
  options: {data.task: regress, trainer.max_epochs: 6}
  data_fingerprint: afc5250759287b19
  seeds: 5
  metrics:
    mse:
      mean: 0.0341083
      tolerance: 0.018
      by_seed: {0: 0.0287617, 1: 0.0342136, 2: 0.0387811, 3: 0.0352395, 4: 0.0335456}
      paired_tolerance: 0.0018
    mae:
      mean: 0.131608
      tolerance: 0.0352
      by_seed: {0: 0.126136, 1: 0.125185, 2: 0.139819, 3: 0.138582, 4: 0.12832}
      paired_tolerance: 0.00352
    crps:
      mean: 0.131608
      tolerance: 0.0352
      by_seed: {0: 0.126136, 1: 0.125185, 2: 0.139819, 3: 0.138582, 4: 0.12832}
      paired_tolerance: 0.00352
  counts: {parameters: 4098, predict_flops: 1091361, predict_calls: 256, predict_bytes: 105472, step_flops: 2983782, step_calls: 806, step_bytes: 189440}
  times:
    baseline, AMD EPYC, 1 thread, torch 2.13.0+cpu:
      step_ms: {median: 4.06, spread: 4.1}
- data: synthetic
  model: ridge
  options: {data.task: regress}
  data_fingerprint: afc5250759287b19
  seeds: 1
  metrics:
    mse:
      mean: 0.00300653
      tolerance: 3.01e-05
      by_seed: {0: 0.00300653}
      paired_tolerance: 3.01e-05
    mae:
      mean: 0.0425635
      tolerance: 0.000426
      by_seed: {0: 0.0425635}
      paired_tolerance: 0.000426
    crps:
      mean: 0.0425635
      tolerance: 0.000426
      by_seed: {0: 0.0425635}
      paired_tolerance: 0.000426
  counts: {parameters: 0, predict_flops: 17309, predict_calls: 79, predict_bytes: 17088}
- data: synthetic
  model: xgboost
  options: {data.task: regress}
  data_fingerprint: afc5250759287b19
  seeds: 5
  metrics:
    mse:
      mean: 0.00991387
      tolerance: 0.00286
      by_seed: {0: 0.0109024, 1: 0.00963682, 2: 0.00947835, 3: 0.00988374, 4: 0.00966802}
      paired_tolerance: 0.000286
    mae:
      mean: 0.0694362
      tolerance: 0.00945
      by_seed: {0: 0.0724794, 1: 0.0699439, 2: 0.0683746, 3: 0.0676686, 4: 0.0687145}
      paired_tolerance: 0.000945
    crps:
      mean: 0.0694362
      tolerance: 0.00945
      by_seed: {0: 0.0724794, 1: 0.0699439, 2: 0.0683746, 3: 0.0676686, 4: 0.0687145}
      paired_tolerance: 0.000945
  counts: {parameters: 0, predict_flops: 15993, predict_calls: 87, predict_bytes: 17152}
