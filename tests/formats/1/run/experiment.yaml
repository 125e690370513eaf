# design b3c8700f
format: 1
title: Three tiny learners
observers: 2
save_observers: true
stimulus:
  type: vernier
  locations: 1
  tile: 24
  levels: 0..2
  step: 0.5
  jitter: 0
  separation: 12
  window: 12
  sigma: 3
  frequency: 0.12
  noise: 0.05
  location: 1
  angle: 45
  reversed: false
  contrast: 0.6
  phase: 22.5
features:
  type: gabor-bank
  orientations: 7
  height: 8
  stride: 3
  sigma: 3
  frequency: 0.12
  normalise: true
  phase: 90
conditions:
  pair: {}
phases:
  training:
    levels: [2]
    sessions: 2
    batches: 100
    record_every: 1
    train: []
    trials: 16
    unit: session
    order: alternating
    rotations: 0
    networks: []
    pool: 0
    feedback: true
    passive: false
    frozen: []
    rest:
      stages: []
      batches: 0
    reset_optimiser: false
    exposure:
      schedule: active-only
      batches: 1
      conditions: []
      levels: []
      order: alternating
      pool: 0
tests:
  thresholds:
    method: constant-stimuli
    at: [0]
    mu_max: 6
    sigma_max: 3
    enabled: true
    conditions: []
    levels: []
    phases: []
    every: 1
    trials: 20
    fresh: true
    estimator: posterior
    criterion: 0.8
    mu_min: 0
factors:
  learner:
    levels:
      cnn:
        learner.type: cnn
        learner.gain.rate: 0.01
        learner.cnn.rate: 0.01
        learner.cnn.first_channels: 3
        learner.cnn.second_channels: 3
      dbn:
        learner.type: dbn
        learner.first.units: 8
        learner.first.epochs: 500
        learner.first.rate: 0.1
        learner.top.units: 4
        learner.critic.units: 3
      linear:
        learner.type: linear
        learner.hidden.units: 3
        learner.hidden.supervised.rate: 0.01
        learner.readout.supervised.rate: 0.01
    paired: false
    separate: false
findings:
- finding: They learn
  measured: accuracy
  holds: measured > 0.6
description: ""
citation: ""
seed: 1
engine: auto
level_unit: levels
start_from: ""
learner:
  type: cnn
  gain:
    rule: competitive
    rate: 0.3
    dead_zone: 0.5
    printed_threshold: 0.6
  cnn:
    networks: 1
    rate: 0.001
    first_channels: 6
    second_channels: 10
