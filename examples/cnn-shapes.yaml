# The CNN of the dual-learning model, with one output for each class, on the coloured shapes.
title: The CNN sorts the shapes
observers: 12

stimulus: {type: shapes, noise: 0.05}
features: {type: raw}
learner:
  type: cnn
  cnn: {rate: 0.003}

conditions:
  shapes: {}

phases:
  training:
    sessions: 20
    batches: 100
    frozen: [gain]        # every shape is in the middle, so a gain for each row has nothing to choose

tests:
  accuracy: {method: accuracy, trials: 32, at: [0]}

factors:
  rule:
    separate: true
    key: stimulus.rule
    values: [colour, shape, size]

findings:
  - finding: It sorts nine in ten correctly (chance is 0.25)
    measured: accuracy
    holds: measured > 0.9
