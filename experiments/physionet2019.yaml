version: 2
description: Sepsis at each hour, on SeFT's split and with its balanced class weights.
data: physionet2019
models:
  - majority
  - {name: logistic, set: &balanced {model.class_weights: balanced}}
  - {name: gru-d, set: *balanced}
  - {name: twoview, set: *balanced}
seeds: [0, 1, 2]
