- data: ushcn-sporadic
  where: &protocol
    data.protocol: t-patchgnn
    checksum: sha256:671eb8d121522e98891c84197742a6c9e9bb5015e42b328a93ebdf2cfd393ecf
  source: Zhang et al. 2024, the results table in their repository
  protocol: 24 months predict the next; errors averaged over channels; up to 1,000 epochs.
  verdict: comparable
  reason: The same file, split and metric.
  figures:
    t-patchgnn: {mse_macro: 0.500, mae_macro: 0.308}
    mtan: {mse_macro: 0.533, mae_macro: 0.326}
    gru-d: {mse_macro: 0.554, mae_macro: 0.340}
    latent-ode: {mse_macro: 0.562, mae_macro: 0.360}
- data: ushcn-sporadic
  where: *protocol
  source: Zhang et al. 2024, the rows of their table for models that they adapted
  protocol: >-
    24 months predict the next. Two classifiers and two models for grids are adapted to this task.
  verdict: doubtful
  reason: The repository has no code for these four, so how they were adapted cannot be checked.
  figures:
    patchtst: {mse_macro: 0.575, mae_macro: 0.357}
    raindrop: {mse_macro: 0.578, mae_macro: 0.367}
    seft: {mse_macro: 0.580, mae_macro: 0.370}
    dlinear: {mse_macro: 0.621, mae_macro: 0.388}
- data: ushcn-sporadic
  where: *protocol
  source: Klötergens et al. 2026, arXiv:2502.11816 (quoted second-hand)
  protocol: Reported to be t-PatchGNN's; up to 1,000 epochs.
  verdict: doubtful
  reason: >-
    The doubt is about our copy: the figure was not checked against the paper's table.
  figures:
    imts-mixer: {mse_macro: 0.491}
