# Training plus passive exposure: does merely seeing stimuli at a second location let learning transfer there?
title: Training at one location, exposure at another
description: >-
  All observers practise a Vernier task at location 1. One group also sees stimuli at location 2 between its batches,
  and another only after training. Exposures have no task and no feedback, so only the Hebbian gain learns from them.
observers: 50

stimulus: {type: vernier, locations: 2}
learner: {type: cnn}

conditions:
  trained: {location: 1}
  exposed: {location: 2}

phases:
  training:
    train: [trained]
    levels: [9]
    sessions: 10
    exposure:
      conditions: [exposed]
      levels: [9]
  afterwards:
    passive: true
    train: [exposed]
    levels: [9]
    sessions: 0           # only the "afterwards" group has this phase

tests:
  thresholds: {method: constant-stimuli, at: [0]}
  gain: {method: weights}

factors:
  exposure:
    paired: true
    levels:
      none: {}
      interleaved: {phases.training.exposure.schedule: interleaved}
      afterwards: {phases.afterwards.sessions: 10}

findings:
  - finding: Interleaved exposure lowers the threshold at the exposed location
    measured: threshold[exposed, exposure=none] - threshold[exposed, exposure=interleaved]
    holds: measured > 0 and t_test(measured) < 0.05
  - finding: So does exposure after training
    measured: threshold[exposed, exposure=none] - threshold[exposed, exposure=afterwards]
    holds: measured > 0 and t_test(measured) < 0.05
