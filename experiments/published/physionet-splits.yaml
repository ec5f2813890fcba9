- data: physionet
  where: {data.split: seft}
  source: Horn et al. 2020, Set Functions for Time Series (quoted second-hand)
  protocol: SeFT's lists of stays; z-scores of uncleaned readings, each at its own time.
  verdict: comparable
  needs: {data.scaling: zscore}
  reason: >-
    The same training, validation and test stays, label and variables; we drop impossible readings.
    The figures come from a summary of the paper, and were not checked against its table.
  figures:
    gru-d: {auroc: 0.863, auprc: 0.537}
    transformer: {auroc: 0.863, auprc: 0.528}
    seft: {auroc: 0.851, auprc: 0.524}
- data: physionet
  where: {data.split: raindrop}
  source: Li et al. 2023, Time Series as Images, the results table in their repository
  protocol: >-
    Raindrop's five splits and 36 series, uncleaned and each at its own time. The baselines use
    Raindrop's code, with z-scores; ViTST reads plots of the series. That code's SeFT is a mean
    without attention, so its row is named seft-mean here.
  verdict: comparable
  needs: {data.scaling: zscore}
  regardless_of: [data.fold]
  reason: >-
    The same stays, label and variables; we drop impossible readings. Each figure is a mean over
    the five splits, with a deviation in AUROC of 0.007 to 0.025 between them, so compare it with
    the mean over data.fold=0 to 4.
  figures:
    vitst: {auroc: 0.851, auprc: 0.511}
    dgm2-o: {auroc: 0.844, auprc: 0.473}
    mtan: {auroc: 0.842, auprc: 0.482}
    transformer: {auroc: 0.833, auprc: 0.479}
    raindrop: {auroc: 0.828, auprc: 0.440}
    ipn: {auroc: 0.826, auprc: 0.476}
    gru-d: {auroc: 0.819, auprc: 0.461}
    seft-mean: {auroc: 0.739, auprc: 0.311}
- data: physionet
  where: {data.split: raindrop}
  source: Zhong et al. 2025, MTM, arXiv:2509.17809 (quoted second-hand)
  protocol: Reported to be Raindrop's five splits.
  verdict: doubtful
  reason: >-
    The doubt is about our copy: neither the figure nor its protocol was checked against the paper.
  figures:
    mtm: {auroc: 0.880}
