version: 2
description: The MIMIC forecasting benchmark, under the GraFITi paper's protocol.
data: [mimic3-sporadic, mimic4-sporadic]
models: [mean, last-value, linear, grafiti, twoview]
seeds: [0, 1, 2]
published: [mimic-sporadic]
