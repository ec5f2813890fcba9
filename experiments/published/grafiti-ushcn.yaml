- data: ushcn-sporadic
  where:
    data.protocol: grafiti
    checksum: &publisher sha256:671eb8d121522e98891c84197742a6c9e9bb5015e42b328a93ebdf2cfd393ecf
  source: Yalavarthi et al. 2024, the results table in their repository
  protocol: Three years predict the next three rows; errors pooled; up to 200 epochs.
  verdict: comparable
  regardless_of: [data.fold]
  reason: >-
    The same file, splits and metric. Each figure is a mean over the five folds, with a
    deviation of 0.04 to 0.09 between them, so compare it with the mean over data.fold=0 to 4.
  figures:
    grafiti: {mse: 0.272}
    mtan: {mse: 0.300}
    dlinear+: {mse: 0.347}
    gru-ode: {mse: 0.401}
- data: ushcn-sporadic
  where: {data.protocol: t-patchgnn, checksum: *publisher}
  source: Yalavarthi et al. 2024, the table for t-PatchGNN's protocol in their repository
  protocol: 24 months predict the next; errors averaged over channels.
  verdict: different protocol
  reason: The mask of the targets is an input there, and this protocol gives it to no model.
  figures:
    grafiti: {mse_macro: 0.517, mae_macro: 0.322}
- data: ushcn-sporadic
  where: {data.protocol: grafiti, checksum: *publisher}
  source: Liu et al. 2026, the results table in their repository
  protocol: >-
    GraFITi's data and metric, as PyOmniTS cuts them; up to 200 epochs. Raindrop is adapted to
    forecast, and seft-mean is the SeFT of Raindrop's code, a mean without attention.
  verdict: different protocol
  reason: It has one split, and its context ends at time 149.5, which changes many targets.
  figures:
    apn: {mse: 0.1590, mae: 0.2611}
    grafiti: {mse: 0.1691, mae: 0.2777}
    t-patchgnn: {mse: 0.1885, mae: 0.3084}
    raindrop: {mse: 0.2035, mae: 0.3029}
    seft-mean: {mse: 0.3345, mae: 0.4083}
