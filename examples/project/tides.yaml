description: A model, a data class, a metric and a callback of one's own.
data: tides.data:Tides
models:
  - last-value
  - linear
  - gru
  - name: tides.net:Net
    search:
      model.hidden: [16, 32, 64]
      model.learning_rate: {low: 1e-3, high: 3e-2, log: true}
seeds: [0, 1, 2]
set:
  score.metrics: [{class_path: "tides.metrics:Within", init_args: {metres: 0.2}}]
  trainer.callbacks: [LearningRateMonitor, "tides.callbacks:GradientNorm"]
  trainer.max_epochs: 20
