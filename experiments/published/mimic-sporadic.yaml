- data: mimic3-sporadic
  where: {data.protocol: grafiti}
  source: &grafiti Yalavarthi et al. 2024, the results table in their repository
  protocol: Half hours up to hour 36 predict the next three rows; the mean of five random splits.
  verdict: different protocol
  reason: &shuffled >-
    Its split cannot be rebuilt, as the notebooks renumber the admissions by an unseeded shuffle.
  figures:
    grafiti: {mse: 0.396}
    linodenet: {mse: 0.446}
    gru-ode: {mse: 0.476}
    neural-flow: {mse: 0.477}
    mtan: {mse: 0.540}
    cru: {mse: 0.592}
- data: mimic3-sporadic
  where: {data.protocol: t-patchgnn}
  source: Zhang et al. 2024, and for grafiti Yalavarthi et al. 2024, the tables in their repositories
  protocol: The first day predicts the second; errors of min-max values, averaged over channels.
  verdict: different protocol
  reason: *shuffled
  figures:
    grafiti: {mse_macro: 0.0153, mae_macro: 0.0668}
    t-patchgnn: {mse_macro: 0.0169, mae_macro: 0.0722}
    gru-d: {mse_macro: 0.0176, mae_macro: 0.0753}
    mtan: {mse_macro: 0.0185, mae_macro: 0.0773}
    neural-flow: {mse_macro: 0.0187, mae_macro: 0.0803}
    cru: {mse_macro: 0.0197, mae_macro: 0.0793}
- data: mimic3-sporadic
  where: {data.protocol: pyomnits}
  source: Liu et al. 2026, the results table in their repository
  protocol: Half hours up to hour 35.5 predict the next three rows; split in order.
  verdict: comparable
  needs: &counts {checksum: the published counts}
  regardless_of: [data.demo]
  reason: The same counts and metric. The order that decides the split is inferred from the code.
  figures:
    apn: {mse: 0.4292, mae: 0.4016}
    grafiti: {mse: 0.4359, mae: 0.4142}
    t-patchgnn: {mse: 0.4431, mae: 0.4077}
    gru-d: {mse: 0.4759, mae: 0.4526}
    cru: {mse: 0.5895, mae: 0.5151}
    neural-flow: {mse: 0.6085, mae: 0.5306}
    mtan: {mse: 0.9408, mae: 0.6755}
- data: mimic4-sporadic
  where: {data.protocol: grafiti}
  source: *grafiti
  protocol: Minutes up to hour 36 predict the next three rows; errors pooled.
  verdict: comparable
  needs: *counts
  reason: The same counts, split and metric.
  figures:
    grafiti: {mse: 0.225}
    linodenet: {mse: 0.272}
    neural-flow: {mse: 0.354}
    gru-ode: {mse: 0.360}
