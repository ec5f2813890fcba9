# What each paper claims, as contests between rows of the shipped leaderboards. The rivals are the
# paper's own. `make docs` judges them, and docs/results.md explains the verdicts.
dgm2:
  - says: It has the lowest errors
    contests:
      - &dgm2-ushcn
        task: USHCN
        experiment: dgm2-table1
        table: ushcn
        metric: rmse
        model: dgm2-o
        rivals: [var, lstm, dmm, xgboost, gru-i, gru-d, ipn, lgnet, latent-ode]
      - &dgm2-kddcup {<<: *dgm2-ushcn, task: KDD Cup, table: kddcup}
      - {<<: *dgm2-ushcn, task: "USHCN, tuned", experiment: ushcn, model: dgm2-l,
         rivals: [lstm, xgboost, gru-d]}
  - says: The ODE variant is the better
    contests:
      - {<<: *dgm2-ushcn, rivals: [dgm2-l]}
      - {<<: *dgm2-kddcup, rivals: [dgm2-l]}
  - says: It is the best when most of the input is missing
    contests:
      - &dgm2-sparse
        <<: *dgm2-ushcn
        task: USHCN with 80 % hidden
        experiment: dgm2-figure3
        table: ushcn missing_rate=0.8
        rivals: [lstm, gru-d, lgnet]
      - {<<: *dgm2-sparse, task: KDD Cup with 80 % hidden, table: kddcup missing_rate=0.8}
  - says: The mixture imputes better than the layer before it
    contests:
      - &dgm2-imputed
        <<: *dgm2-ushcn
        experiment: dgm2-table2
        model: dgm2-o imputation=prior
        rivals: [dgm2-o imputation=kernel]
      - {<<: *dgm2-imputed, task: KDD Cup, table: kddcup}
  - says: The gate beats both the fixed mixture and the dynamic one alone
    contests:
      - &dgm2-gate
        <<: *dgm2-ushcn
        experiment: dgm2-table3
        model: dgm2-o gamma=gate
        rivals: [dgm2-o gamma=1.0, dgm2-o gamma=0.0]
      - {<<: *dgm2-gate, task: KDD Cup, table: kddcup}

mr-hdmm:
  - says: It forecasts better than deep and state-space baselines
    contests:
      - &mr-forecast
        task: Multi-rate USHCN
        experiment: ushcn-multirate
        metric: mse
        model: mr-hdmm
        rivals: [kf, mkf, mr-kf, lstm, phased-lstm, hm-rnn]
      - &mr-table3
        <<: *mr-forecast
        task: The paper's Table 3
        experiment: mr-hdmm-table3
        rivals: [kf, var, dmm, hm-rnn, lstm, phased-lstm, mkf, mr-kf]
  - says: It interpolates better
    contests:
      - &mr-table4
        <<: *mr-forecast
        task: In-sample interpolation
        experiment: mr-hdmm-table4
        rivals: [mean, cubic-spline, mice, missforest, softimpute, dmm]
  - says: The hierarchy and the auxiliary connections each help
    contests:
      - {<<: *mr-table3, task: Forecasts, rivals: &ablations [mr-dmm, hdmm all_layers_emit=true]}
      - {<<: *mr-table4, rivals: *ablations}
      - {<<: *mr-table3, task: "Forecasts, dense", experiment: mr-hdmm-ablations,
         rivals: [mr-dmm, hdmm]}

cogruode:
  - says: HV beats the baselines on PhysioNet
    contests:
      - task: PhysioNet 2012
        experiment: physionet-folds
        metric: auroc
        model: cogruode-hv
        rivals: [gru-d, gru-ode]
  - says: HM beats the baselines on LSST
    contests:
      - &lsst
        task: Five folds, half removed
        experiment: lsst-folds
        metric: accuracy
        model: cogruode-hm predict_from=both dependence_input=candidate
        rivals: [gru-dt, gru-ode]
      - &lsst-25
        <<: *lsst
        task: The paper's split, a quarter removed
        experiment: lsst-missing
        table: missing_rate=0.25
        model: cogruode-hm
        rivals: [gru-dt, ct-gru, gru-d, ode-rnn, gru-ode, mgru-ode, ode-lstm]
      - {<<: *lsst-25, task: Three quarters removed, table: missing_rate=0.75}
  - says: It does poorly without the dependence memory, or if that reads the raw values
    contests:
      - &memories
        <<: *lsst
        rivals: [cogruode-hm predict_from=marginal, cogruode-hm dependence_input=values]
      - {<<: *memories, task: The paper's split, experiment: cogruode-ablations}

mgrn:
  - says: It beats the state of the art on the large UEA sets
    contests:
      - &mgrn
        task: LSST
        experiment: lsst
        table: zscore
        metric: accuracy
        model: mgrn
        rivals: [mlstm-fcn]
      - {<<: *mgrn, task: PenDigits, experiment: uea-pendigits, table: "",
         rivals: [ed-1nn, dtw-1nn-i, dtw-1nn-d, weasel-muse, mlstm-fcn, tapnet]}
      - {<<: *mgrn, task: SpokenArabicDigits, experiment: mgrn-table3, table: SpokenArabicDigits,
         model: mgrn joint_ratio=2, rivals: [ed-1nn, dtw-1nn-d, mlstm-fcn]}
  - says: Marginal memories help
    contests:
      - &pairs
        task: Ten simulated pairs
        experiment: simulation
        over_tables: true
        metric: mse
        model: mgrn groups=null
        rivals: [lstm, gru, mgrn groups=2]
  - says: Its gates beat the channel-wise LSTM
    contests:
      - {<<: *pairs, rivals: [channel-lstm groups=null, channel-lstm groups=2]}

latte:
  - says: It forecasts better than the state of the art
    contests:
      - &latte
        task: KDD Cup panel
        experiment: latte-flows-table2
        metric: crps
        model: latte-realnvp latent=16
        rivals: [deepvar, gp-copula, tempflow-maf, transformer-maf]
      - {<<: *latte, task: "KDD Cup panel, tuned", experiment: panels, table: kddcup,
         model: latte-realnvp, rivals: [vrnn, kvae, tempflow-realnvp]}
