version: 2
description: The eight sets of Time-IMM, without their texts.
data: time-imm
models: [mean, last-value, linear, grafiti, twoview]
seeds: [0, 1, 2]
sweep:
  data.name: [CESNET, ClusterTrace, EPA-Air, FNSPID, GDELT, ILINet, RepoHealth, StudentLife]
