- data: physionet-forecast
  where: {data.protocol: grafiti}
  source: Yalavarthi et al. 2024, the results table in their repository
  protocol: >-
    Hourly means up to hour 36 predict the next three rows; errors pooled; up to 200 epochs.
  verdict: comparable
  # Of PhysioNet's own three archives, since the order of their members decides the split.
  needs: {checksum: "sha256:452655cf93a9959851fabb36ecfc3ced3bde76c7bbdcdb42a2eb91c0c8910542"}
  regardless_of: [data.static]
  reason: >-
    The same archives, split and metric. The authors' code at commit 700f13a also scores the
    constant MechVent, which would lower an MSE by about 2 %.
  figures:
    grafiti: {mse: 0.286}
    linodenet: {mse: 0.299}
    mtan: {mse: 0.315}
    neural-flow: {mse: 0.326}
    gru-ode: {mse: 0.329}
    cru: {mse: 0.379}
    dlinear+: {mse: 0.380}
- data: physionet-forecast
  where: {data.protocol: grafiti}
  source: Liu et al. 2026, the results table in their repository
  protocol: >-
    GraFITi's data and metric, as PyOmniTS cuts them; up to 200 epochs. Raindrop is adapted to
    forecast, and seft-mean is the SeFT of Raindrop's code, a mean without attention.
  verdict: different protocol
  reason: >-
    Its split is not shuffled and tests the last 1,199 stays, and its context ends at hour 34.
  figures:
    grafiti: {mse: 0.3075, mae: 0.3637}
    apn: {mse: 0.3093, mae: 0.3650}
    t-patchgnn: {mse: 0.3133, mae: 0.3697}
    raindrop: {mse: 0.3478, mae: 0.4044}
    seft-mean: {mse: 0.7721, mae: 0.6760}
