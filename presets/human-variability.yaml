format: 1
title: Training on many pairs of location and orientation transfers to another
description: >-
  People have only 12 trials a session of each of many pairs of location and orientation, in random or rotating order.
  They learn, and it transfers to an untrained pair. Twelve trials a session of one pair alone teach nothing reliable.
  Only the directions are scored, since only the abstract was seen.
citation: >-
  Xie & Yu (2020). A new format of perceptual learning based on evidence abstraction from multiple stimuli. Journal of
  Vision 20(2):5.
# It has no model of its own: give one with --model, or use `percept score`. Settings marked "choice" are Percept's.
observers: 20
seed: 1

people: {first_threshold: 5, phase: pre-test, known: choice}

stimulus:                 # choice: the task of human-orientation
  type: patches
  task: orientation
  intervals: 2
  pixels_per_degree: 15
  width: 3.2
  locations: 6
  frequency: 1.5
  sigma: 0.48
  contrast: 0.47
  randomise: [phase]
  noise_sd: 0
  levels: [0.3, 30]

conditions:               # choice: 23 trained pairs, where people had up to 47
  l1o1: {location: 1, angle: 36, network: 1}
  l1o2: {location: 1, angle: 81, network: 2}
  l1o3: {location: 1, angle: 126, network: 3}
  l1o4: {location: 1, angle: 171, network: 4}
  l2o1: {location: 2, angle: 36, network: 1}
  l2o2: {location: 2, angle: 81, network: 2}
  l2o3: {location: 2, angle: 126, network: 3}
  l2o4: {location: 2, angle: 171, network: 4}
  l3o1: {location: 3, angle: 36, network: 1}
  l3o2: {location: 3, angle: 81, network: 2}
  l3o3: {location: 3, angle: 126, network: 3}
  l3o4: {location: 3, angle: 171, network: 4}
  l4o1: {location: 4, angle: 36, network: 1}
  l4o2: {location: 4, angle: 81, network: 2}
  l4o3: {location: 4, angle: 126, network: 3}
  l4o4: {location: 4, angle: 171, network: 4}
  l5o1: {location: 5, angle: 36, network: 1}
  l5o2: {location: 5, angle: 81, network: 2}
  l5o3: {location: 5, angle: 126, network: 3}
  l5o4: {location: 5, angle: 171, network: 4}
  l6o1: {location: 6, angle: 36, network: 1}
  l6o2: {location: 6, angle: 81, network: 2}
  l6o3: {location: 6, angle: 126, network: 3}
  untrained: {location: 6, angle: 171, network: 4}

phases:                   # choice: the staircases
  pre-test:
    train: [l1o1, untrained]
    sessions: 1
    procedure: &test {method: staircase, steps: log, step_size: 0.05, start: 12, tracks: 1, blocks: 4}
  training:
    train: [l1o1, l1o2, l1o3, l1o4, l2o1, l2o2, l2o3, l2o4, l3o1, l3o2, l3o3, l3o4,
            l4o1, l4o2, l4o3, l4o4, l5o1, l5o2, l5o3, l5o4, l6o1, l6o2, l6o3]
    sessions: 5
    order: random
    procedure:
      {method: staircase, steps: log, step_size: 0.05, start: 12, tracks: 1, carry_over: true, average: trials,
       early_reversals: 0, reversals: 0, most_trials: 12}
  post-test: {train: [l1o1, untrained], sessions: 1, procedure: *test}

factors:
  training:
    levels:
      random: {}
      rotating: {phases.training.order: rotating}
      one-pair: {phases.training.train: [l1o1]}

findings:
  - finding: In random order, learning transfers to the untrained pair (%)
    measured: improvement[post-test, untrained, training=random]
    published: it does
    known: abstract
    holds: exceeds(measured, 10)
  - finding: So it does in rotating order (%)
    measured: improvement[post-test, untrained, training=rotating]
    published: it does
    known: abstract
    holds: exceeds(measured, 10)
  - finding: One pair alone is not learnt (%)
    measured: improvement[post-test, l1o1, training=one-pair]
    published: no reliable learning
    known: abstract
    holds: equivalent(measured, 15) and exceeds(improvement[post-test, l1o1, training=random], 10)

figures:
  gains:
    kind: bars
    measure: improvement[post-test]
    x: training
    series: condition
    caption: The fall of the threshold from the pre-test to the post-test, for a trained and the untrained pair.
