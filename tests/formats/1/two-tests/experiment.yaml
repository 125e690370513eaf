# design e4483e2f
observers: 2
stimulus:
  type: gaussian
  dimensions: 4
  distance: 1.5
  signal_dimensions: 1
  variances: []
  levels: [0.2, 0.6, 1]
  noise: 1
features:
  type: raw
  normalise: false
learner:
  type: linear
  hidden:
    units: 0
    supervised:
      rate: 0
      decay: 0.001
    unsupervised:
      rule: hebbian
      rate: 0
      decay: 1
  readout:
    supervised:
      rate: 0.002
      decay: 0.05
    unsupervised:
      rate: 0
      decay: 1
conditions:
  c: {}
phases:
  t:
    sessions: 1
    train: []
    levels: []
    batches: 20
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
    record_every: 0
tests:
  acc:
    method: accuracy
    trials: 7
    enabled: true
    conditions: []
    levels: []
    phases: []
    every: 1
    at: []
    fresh: true
    goal: 0
  th:
    method: constant-stimuli
    enabled: true
    conditions: []
    levels: []
    phases: []
    every: 1
    at: []
    trials: 20
    fresh: true
    estimator: posterior
    criterion: 0.8
    mu_min: 0
    mu_max: 0
    sigma_max: 0
findings:
- finding: first test
  measured: accuracy[c]
  holds: measured > 0
- finding: second test
  measured: accuracy[c/th]
  holds: measured > 0
figures: {}
format: 1
title: Untitled experiment
description: ""
citation: ""
seed: 1
engine: auto
level_unit: ""
save_observers: false
start_from: ""
