version: 1
entries:
- data: synthetic
  model: channel-lstm
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.251421, tolerance: 0.128}
    auroc: {mean: 0.987951, tolerance: 0.0231}
- data: synthetic
  model: cogruode-hm
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.00793709, tolerance: 0.00589}
    auroc: {mean: 1.0, tolerance: 0.01}
- data: synthetic
  model: cogruode-hv
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.00420956, tolerance: 0.0058}
    auroc: {mean: 1.0, tolerance: 0.01}
- data: synthetic
  model: ct-gru
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.0110252, tolerance: 0.0234}
    auroc: {mean: 1.0, tolerance: 0.01}
- data: synthetic
  model: dtw-1nn-d
  options: {data.task: classify}
  data_fingerprint: db270efaba0163fa
  seeds: 1
  metrics:
    log_loss: {mean: 0.0, tolerance: 0.0}
    auroc: {mean: 1.0, tolerance: 0.01}
- data: synthetic
  model: dtw-1nn-i
  options: {data.task: classify}
  data_fingerprint: db270efaba0163fa
  seeds: 1
  metrics:
    log_loss: {mean: 0.0, tolerance: 0.0}
    auroc: {mean: 1.0, tolerance: 0.01}
- data: synthetic
  model: ed-1nn
  options: {data.task: classify}
  data_fingerprint: db270efaba0163fa
  seeds: 1
  metrics:
    log_loss: {mean: 0.0, tolerance: 0.0}
    auroc: {mean: 1.0, tolerance: 0.01}
- data: synthetic
  model: gru
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.232824, tolerance: 0.184}
    auroc: {mean: 0.985431, tolerance: 0.0285}
- data: synthetic
  model: gru-d
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.0837212, tolerance: 0.249}
    auroc: {mean: 0.999547, tolerance: 0.01}
- data: synthetic
  model: gru-dt
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.264641, tolerance: 0.156}
    auroc: {mean: 0.983983, tolerance: 0.0296}
- data: synthetic
  model: gru-i
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.0402285, tolerance: 0.0741}
    auroc: {mean: 0.999958, tolerance: 0.01}
- data: synthetic
  model: gru-ode
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.145949, tolerance: 0.219}
    auroc: {mean: 0.996792, tolerance: 0.0102}
- data: synthetic
  model: hm-rnn
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.0768873, tolerance: 0.189}
    auroc: {mean: 0.997617, tolerance: 0.0149}
- data: synthetic
  model: ipn
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.220165, tolerance: 0.295}
    auroc: {mean: 0.989524, tolerance: 0.0308}
- data: synthetic
  model: logistic
  options: {data.task: classify}
  data_fingerprint: db270efaba0163fa
  seeds: 1
  metrics:
    log_loss: {mean: 0.658456, tolerance: 0.00658}
    auroc: {mean: 0.959212, tolerance: 0.00959}
- data: synthetic
  model: lstm
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.17365, tolerance: 0.458}
    auroc: {mean: 0.990245, tolerance: 0.0474}
- data: synthetic
  model: majority
  options: {data.task: classify}
  data_fingerprint: db270efaba0163fa
  seeds: 1
  metrics:
    log_loss: {mean: 1.02987, tolerance: 0.0103}
    auroc: {mean: 0.5, tolerance: 0.005}
- data: synthetic
  model: mgrn
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.117017, tolerance: 0.275}
    auroc: {mean: 0.999368, tolerance: 0.00999}
- data: synthetic
  model: mgru-ode
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.138668, tolerance: 0.172}
    auroc: {mean: 0.99752, tolerance: 0.00998}
- data: synthetic
  model: mlstm-fcn
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.00995359, tolerance: 0.0177}
    auroc: {mean: 1.0, tolerance: 0.01}
- data: synthetic
  model: mtan
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.127202, tolerance: 0.217}
    auroc: {mean: 0.996668, tolerance: 0.0187}
- data: synthetic
  model: ode-lstm
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.0845473, tolerance: 0.168}
    auroc: {mean: 0.999482, tolerance: 0.00999}
- data: synthetic
  model: ode-rnn
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.127367, tolerance: 0.154}
    auroc: {mean: 0.996499, tolerance: 0.0161}
- data: synthetic
  model: phased-lstm
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.238481, tolerance: 0.0736}
    auroc: {mean: 0.985665, tolerance: 0.0184}
- data: synthetic
  model: tapnet
  options: {data.task: classify, trainer.max_epochs: 6}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.0399141, tolerance: 0.442}
    auroc: {mean: 1.0, tolerance: 0.01}
- data: synthetic
  model: weasel-muse
  options: {data.task: classify}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.15615, tolerance: 0.122}
    auroc: {mean: 0.996714, tolerance: 0.01}
- data: synthetic
  model: xgboost
  options: {data.task: classify}
  data_fingerprint: db270efaba0163fa
  seeds: 5
  metrics:
    log_loss: {mean: 0.0352294, tolerance: 0.00638}
    auroc: {mean: 0.999875, tolerance: 0.01}
- data: synthetic
  model: channel-lstm
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.109669, tolerance: 0.0271}
    mae: {mean: 0.266011, tolerance: 0.0281}
    crps: {mean: 0.266011, tolerance: 0.0281}
- data: synthetic
  model: cogruode-hm
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.104377, tolerance: 0.0252}
    mae: {mean: 0.263859, tolerance: 0.0274}
    crps: {mean: 0.263859, tolerance: 0.0274}
- data: synthetic
  model: cogruode-hv
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.110755, tolerance: 0.0304}
    mae: {mean: 0.269832, tolerance: 0.0372}
    crps: {mean: 0.269832, tolerance: 0.0372}
- data: synthetic
  model: ct-gru
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0985956, tolerance: 0.00793}
    mae: {mean: 0.255295, tolerance: 0.0061}
    crps: {mean: 0.255295, tolerance: 0.0061}
- data: synthetic
  model: deepvar
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.102279, tolerance: 0.013}
    mae: {mean: 0.25414, tolerance: 0.0218}
    crps: {mean: 0.182996, tolerance: 0.0258}
- data: synthetic
  model: dgm2-l
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.378909, tolerance: 0.325}
    mae: {mean: 0.474512, tolerance: 0.215}
    crps: {mean: 0.341329, tolerance: 0.14}
- data: synthetic
  model: dgm2-o
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.308678, tolerance: 0.0571}
    mae: {mean: 0.428342, tolerance: 0.0372}
    crps: {mean: 0.309677, tolerance: 0.0259}
- data: synthetic
  model: dmm
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.449384, tolerance: 0.98}
    mae: {mean: 0.531435, tolerance: 0.597}
    crps: {mean: 0.370724, tolerance: 0.392}
- data: synthetic
  model: gp-copula
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0364932, tolerance: 0.00537}
    mae: {mean: 0.153471, tolerance: 0.0127}
    crps: {mean: 0.112894, tolerance: 0.00752}
- data: synthetic
  model: gp-scaling
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0682767, tolerance: 0.00865}
    mae: {mean: 0.2156, tolerance: 0.0128}
    crps: {mean: 0.165018, tolerance: 0.0176}
- data: synthetic
  model: grafiti
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0672526, tolerance: 0.00547}
    mae: {mean: 0.213709, tolerance: 0.00873}
    crps: {mean: 0.213709, tolerance: 0.00873}
- data: synthetic
  model: gru
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0893101, tolerance: 0.0129}
    mae: {mean: 0.243463, tolerance: 0.0195}
    crps: {mean: 0.243463, tolerance: 0.0195}
- data: synthetic
  model: gru-d
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0851402, tolerance: 0.0191}
    mae: {mean: 0.241628, tolerance: 0.0266}
    crps: {mean: 0.241628, tolerance: 0.0266}
- data: synthetic
  model: gru-dt
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0938298, tolerance: 0.0273}
    mae: {mean: 0.248254, tolerance: 0.0326}
    crps: {mean: 0.248254, tolerance: 0.0326}
- data: synthetic
  model: gru-i
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.104514, tolerance: 0.0304}
    mae: {mean: 0.264043, tolerance: 0.0385}
    crps: {mean: 0.264043, tolerance: 0.0385}
- data: synthetic
  model: gru-ode
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0955046, tolerance: 0.0381}
    mae: {mean: 0.251845, tolerance: 0.0521}
    crps: {mean: 0.176287, tolerance: 0.035}
- data: synthetic
  model: hdmm
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.143733, tolerance: 0.0414}
    mae: {mean: 0.304867, tolerance: 0.0458}
    crps: {mean: 0.226808, tolerance: 0.0208}
- data: synthetic
  model: hm-rnn
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.137895, tolerance: 0.0347}
    mae: {mean: 0.294573, tolerance: 0.0143}
    crps: {mean: 0.294573, tolerance: 0.0143}
- data: synthetic
  model: ipn
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0645168, tolerance: 0.0138}
    mae: {mean: 0.207377, tolerance: 0.0261}
    crps: {mean: 0.207377, tolerance: 0.0261}
- data: synthetic
  model: kf
  options: {data.task: forecast}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 1
  metrics:
    mse: {mean: 0.0287006, tolerance: 0.000287}
    mae: {mean: 0.134349, tolerance: 0.00134}
    crps: {mean: 0.0975403, tolerance: 0.000975}
- data: synthetic
  model: kvae
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.145528, tolerance: 0.0646}
    mae: {mean: 0.310658, tolerance: 0.0679}
    crps: {mean: 0.243299, tolerance: 0.0362}
- data: synthetic
  model: last-value
  options: {data.task: forecast}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 1
  metrics:
    mse: {mean: 0.137483, tolerance: 0.00137}
    mae: {mean: 0.307044, tolerance: 0.00307}
    crps: {mean: 0.307044, tolerance: 0.00307}
- data: synthetic
  model: latent-ode
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.145596, tolerance: 0.104}
    mae: {mean: 0.306175, tolerance: 0.112}
    crps: {mean: 0.245565, tolerance: 0.0569}
- data: synthetic
  model: latte-maf
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.143287, tolerance: 0.115}
    mae: {mean: 0.303404, tolerance: 0.126}
    crps: {mean: 0.218533, tolerance: 0.0927}
- data: synthetic
  model: latte-realnvp
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.139906, tolerance: 0.0766}
    mae: {mean: 0.301312, tolerance: 0.0892}
    crps: {mean: 0.215024, tolerance: 0.0538}
- data: synthetic
  model: lgnet
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.142074, tolerance: 0.0509}
    mae: {mean: 0.297279, tolerance: 0.0379}
    crps: {mean: 0.297279, tolerance: 0.0379}
- data: synthetic
  model: linear
  options: {data.task: forecast}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 1
  metrics:
    mse: {mean: 0.0291185, tolerance: 0.000291}
    mae: {mean: 0.135239, tolerance: 0.00135}
    crps: {mean: 0.135239, tolerance: 0.00135}
- data: synthetic
  model: lstm
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.115264, tolerance: 0.0448}
    mae: {mean: 0.271204, tolerance: 0.0479}
    crps: {mean: 0.271204, tolerance: 0.0479}
- data: synthetic
  model: mean
  options: {data.task: forecast}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 1
  metrics:
    mse: {mean: 0.0641687, tolerance: 0.000642}
    mae: {mean: 0.21196, tolerance: 0.00212}
    crps: {mean: 0.21196, tolerance: 0.00212}
- data: synthetic
  model: mgrn
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0924, tolerance: 0.0287}
    mae: {mean: 0.247421, tolerance: 0.0325}
    crps: {mean: 0.247421, tolerance: 0.0325}
- data: synthetic
  model: mgru-ode
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0935979, tolerance: 0.0262}
    mae: {mean: 0.250841, tolerance: 0.0286}
    crps: {mean: 0.174924, tolerance: 0.0225}
- data: synthetic
  model: mkf
  options: {data.task: forecast}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 1
  metrics:
    mse: {mean: 0.0287006, tolerance: 0.000287}
    mae: {mean: 0.134349, tolerance: 0.00134}
    crps: {mean: 0.0975403, tolerance: 0.000975}
- data: synthetic
  model: mlstm-fcn
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0824795, tolerance: 0.0288}
    mae: {mean: 0.233288, tolerance: 0.0337}
    crps: {mean: 0.233288, tolerance: 0.0337}
- data: synthetic
  model: mr-dmm
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.111841, tolerance: 0.0528}
    mae: {mean: 0.270746, tolerance: 0.0664}
    crps: {mean: 0.207493, tolerance: 0.0535}
- data: synthetic
  model: mr-hdmm
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.137818, tolerance: 0.0692}
    mae: {mean: 0.299831, tolerance: 0.0781}
    crps: {mean: 0.221099, tolerance: 0.0426}
- data: synthetic
  model: mr-kf
  options: {data.task: forecast}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 1
  metrics:
    mse: {mean: 0.0287006, tolerance: 0.000287}
    mae: {mean: 0.134349, tolerance: 0.00134}
    crps: {mean: 0.0975403, tolerance: 0.000975}
- data: synthetic
  model: mtan
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0488754, tolerance: 0.0332}
    mae: {mean: 0.175066, tolerance: 0.0694}
    crps: {mean: 0.175066, tolerance: 0.0694}
- data: synthetic
  model: ode-lstm
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.108583, tolerance: 0.0234}
    mae: {mean: 0.265302, tolerance: 0.0274}
    crps: {mean: 0.265302, tolerance: 0.0274}
- data: synthetic
  model: ode-rnn
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0940134, tolerance: 0.0178}
    mae: {mean: 0.248421, tolerance: 0.0212}
    crps: {mean: 0.248421, tolerance: 0.0212}
- data: synthetic
  model: phased-lstm
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0863748, tolerance: 0.0119}
    mae: {mean: 0.23619, tolerance: 0.0189}
    crps: {mean: 0.23619, tolerance: 0.0189}
- data: synthetic
  model: seasonal-naive
  options: {data.task: forecast}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 1
  metrics:
    mse: {mean: 0.0419987, tolerance: 0.00042}
    mae: {mean: 0.159614, tolerance: 0.0016}
    crps: {mean: 0.159614, tolerance: 0.0016}
- data: synthetic
  model: t-patchgnn
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.10275, tolerance: 0.0474}
    mae: {mean: 0.257048, tolerance: 0.0532}
    crps: {mean: 0.257048, tolerance: 0.0532}
- data: synthetic
  model: tapnet
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.109891, tolerance: 0.21}
    mae: {mean: 0.25591, tolerance: 0.218}
    crps: {mean: 0.25591, tolerance: 0.218}
- data: synthetic
  model: tempflow-maf
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0930618, tolerance: 0.0296}
    mae: {mean: 0.244065, tolerance: 0.0334}
    crps: {mean: 0.175256, tolerance: 0.0247}
- data: synthetic
  model: tempflow-realnvp
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0982189, tolerance: 0.0369}
    mae: {mean: 0.250323, tolerance: 0.0388}
    crps: {mean: 0.178628, tolerance: 0.0244}
- data: synthetic
  model: transformer-maf
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.122681, tolerance: 0.0594}
    mae: {mean: 0.281997, tolerance: 0.0702}
    crps: {mean: 0.202045, tolerance: 0.0407}
- data: synthetic
  model: var
  options: {data.task: forecast}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 1
  metrics:
    mse: {mean: 0.0248513, tolerance: 0.000249}
    mae: {mean: 0.125372, tolerance: 0.00125}
    crps: {mean: 0.125372, tolerance: 0.00125}
- data: synthetic
  model: vec-lstm-copula
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0282828, tolerance: 0.00142}
    mae: {mean: 0.13277, tolerance: 0.00328}
    crps: {mean: 0.100287, tolerance: 0.00223}
- data: synthetic
  model: vec-lstm-ind
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0947869, tolerance: 0.0326}
    mae: {mean: 0.245852, tolerance: 0.0301}
    crps: {mean: 0.174989, tolerance: 0.0223}
- data: synthetic
  model: vrnn
  options: {data.task: forecast, trainer.max_epochs: 6}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0734618, tolerance: 0.0442}
    mae: {mean: 0.216232, tolerance: 0.0706}
    crps: {mean: 0.158244, tolerance: 0.0519}
- data: synthetic
  model: xgboost
  options: {data.task: forecast}
  data_fingerprint: '0023d592b7385ef3'
  seeds: 5
  metrics:
    mse: {mean: 0.0260749, tolerance: 0.0012}
    mae: {mean: 0.127299, tolerance: 0.00515}
    crps: {mean: 0.127299, tolerance: 0.00515}
- data: synthetic
  model: cubic-spline
  options: {data.task: interpolate}
  data_fingerprint: e984cf321f0c11bc
  seeds: 1
  metrics:
    mse: {mean: 0.0672916, tolerance: 0.000673}
    mae: {mean: 0.201635, tolerance: 0.00202}
    crps: {mean: 0.201635, tolerance: 0.00202}
- data: synthetic
  model: dgm2-l
  options: {data.task: interpolate, trainer.max_epochs: 6}
  data_fingerprint: e984cf321f0c11bc
  seeds: 5
  metrics:
    mse: {mean: 0.363056, tolerance: 0.144}
    mae: {mean: 0.463503, tolerance: 0.108}
    crps: {mean: 0.334843, tolerance: 0.0721}
- data: synthetic
  model: dmm
  options: {data.task: interpolate, trainer.max_epochs: 6}
  data_fingerprint: e984cf321f0c11bc
  seeds: 5
  metrics:
    mse: {mean: 0.344114, tolerance: 1.01}
    mae: {mean: 0.453597, tolerance: 0.762}
    crps: {mean: 0.453597, tolerance: 0.762}
- data: synthetic
  model: gru
  options: {data.task: interpolate, trainer.max_epochs: 6}
  data_fingerprint: e984cf321f0c11bc
  seeds: 5
  metrics:
    mse: {mean: 0.0747624, tolerance: 0.0096}
    mae: {mean: 0.214895, tolerance: 0.0196}
    crps: {mean: 0.214895, tolerance: 0.0196}
- data: synthetic
  model: mean
  options: {data.task: interpolate}
  data_fingerprint: e984cf321f0c11bc
  seeds: 1
  metrics:
    mse: {mean: 0.0686062, tolerance: 0.000686}
    mae: {mean: 0.218318, tolerance: 0.00218}
    crps: {mean: 0.218318, tolerance: 0.00218}
- data: synthetic
  model: mice
  options: {data.task: interpolate}
  data_fingerprint: e984cf321f0c11bc
  seeds: 1
  metrics:
    mse: {mean: 0.327729, tolerance: 0.00328}
    mae: {mean: 0.407446, tolerance: 0.00407}
    crps: {mean: 0.407446, tolerance: 0.00407}
- data: synthetic
  model: missforest
  options: {data.task: interpolate}
  data_fingerprint: e984cf321f0c11bc
  seeds: 5
  metrics:
    mse: {mean: 0.375319, tolerance: 0.0224}
    mae: {mean: 0.428742, tolerance: 0.0219}
    crps: {mean: 0.428742, tolerance: 0.0219}
- data: synthetic
  model: mr-hdmm
  options: {data.task: interpolate, trainer.max_epochs: 6}
  data_fingerprint: e984cf321f0c11bc
  seeds: 5
  metrics:
    mse: {mean: 0.157914, tolerance: 0.0493}
    mae: {mean: 0.305811, tolerance: 0.055}
    crps: {mean: 0.224572, tolerance: 0.0357}
- data: synthetic
  model: softimpute
  options: {data.task: interpolate}
  data_fingerprint: e984cf321f0c11bc
  seeds: 1
  metrics:
    mse: {mean: 0.419217, tolerance: 0.00419}
    mae: {mean: 0.497843, tolerance: 0.00498}
    crps: {mean: 0.497843, tolerance: 0.00498}
- data: synthetic
  model: gru
  options: {data.task: regress, trainer.max_epochs: 6}
  data_fingerprint: afc5250759287b19
  seeds: 5
  metrics:
    mse: {mean: 0.034222, tolerance: 0.0172}
    mae: {mean: 0.131739, tolerance: 0.0323}
    crps: {mean: 0.131739, tolerance: 0.0323}
- data: synthetic
  model: ridge
  options: {data.task: regress}
  data_fingerprint: afc5250759287b19
  seeds: 1
  metrics:
    mse: {mean: 0.00300653, tolerance: 3.01e-05}
    mae: {mean: 0.0425635, tolerance: 0.000426}
    crps: {mean: 0.0425635, tolerance: 0.000426}
- data: synthetic
  model: xgboost
  options: {data.task: regress}
  data_fingerprint: afc5250759287b19
  seeds: 5
  metrics:
    mse: {mean: 0.00991387, tolerance: 0.00286}
    mae: {mean: 0.0694362, tolerance: 0.00945}
    crps: {mean: 0.0694362, tolerance: 0.00945}
