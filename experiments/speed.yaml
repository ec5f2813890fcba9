version: 2
description: For `imtsbench speed`. The five papers' models, twoview and gru-d, at two batch sizes.
data: ushcn
models: [dgm2-l, mgrn, cogruode-hv, mr-hdmm, latte-realnvp, twoview, gru-d]
sweep:
  data.batch_size: [1, 64]
