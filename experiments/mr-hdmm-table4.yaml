version: 2
description: The MR-HDMM paper's Table 4, interpolating the slow channels of MIMIC-III and USHCN.
# The paper gives all models about as many parameters.
data:
  - name: mimic3-multirate
    set: {trainer.max_epochs: 20, model.parameter_budget: 90000}
    sweep: {data.in_sample: [true, false], data.fold: [0, 1, 2, 3, 4]}
  - name: ushcn-multirate
    set: {data.in_sample: true, trainer.max_epochs: 3, model.parameter_budget: 190000}
models:
  [mean, cubic-spline, mice, missforest, softimpute, dmm, mr-dmm, hdmm, mr-hdmm,
   # In this variant the slow rates have no layers of their own at all.
   {name: hdmm, set: {model.all_layers_emit: true}}]
seeds: [0, 1, 2]
set:
  data.task: interpolate
  model.schedule: cosine
published: [mr-hdmm-table4]
