version: 1
description: MR-HDMM, its ablations and the floors on California's USHCN stations at three rates.
data:
  - name: ushcn-multirate
    models: [mean, last-value, seasonal-naive, linear, mr-kf, mr-dmm, hdmm, mr-hdmm]
  - name: ushcn-multirate
    set: {data.task: interpolate}
    models: [mean, cubic-spline, softimpute, mr-kf, mr-dmm, hdmm, mr-hdmm]
seeds: [0, 1, 2]
set:
  trainer.max_epochs: 3
  model.schedule: cosine
published:
  - data: ushcn-multirate
    where: {data.task: forecast}
    source: Che et al. 2018, Table 3
    protocol: 208 features of California's stations, split 70/10/20.
    verdict: different protocol
    reason: >-
      The paper lists neither its features nor their rates, and says that no entry is missing. Here
      166 channels are chosen by a stated rule, and only measured values are scored.
    figures:
      mr-kf: {mse: 0.628, mse_rate_1: 0.542, mse_rate_5: 0.986, mse_rate_10: 0.799}
      mr-dmm: {mse: 0.667, mse_rate_1: 0.611, mse_rate_5: 0.847, mse_rate_10: 0.875}
      hdmm: {mse: 0.626, mse_rate_1: 0.568, mse_rate_5: 0.815, mse_rate_10: 0.836}
      mr-hdmm: {mse: 0.591, mse_rate_1: 0.541, mse_rate_5: 0.742, mse_rate_10: 0.795}
