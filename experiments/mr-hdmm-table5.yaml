version: 2
description: The MR-HDMM paper's Table 5, the ELBO of the generative forecasters.
# The settings are those of mr-hdmm-table2 and mr-hdmm-table3. The floor has no ELBO.
data:
  - name: mimic3-multirate
    set: {trainer.max_epochs: 20, model.parameter_budget: 60000}
    sweep: {data.fold: [0, 1, 2, 3, 4]}
  - name: ushcn-multirate
    set: {trainer.max_epochs: 3, model.parameter_budget: 120000}
models: [mean, dmm, mr-dmm, hdmm, mr-hdmm, {name: hdmm, set: {model.all_layers_emit: true}}]
seeds: [0, 1, 2]
set:
  model.schedule: cosine
published: [mr-hdmm-table5]
