format: 1
title: Vernier learning is specific to its place, unless another task is trained at the new one
description: >-
  People train for five days on a Gabor Vernier in one quadrant. Nothing transfers to the diagonal quadrant, unless
  they also train on an orientation task there; then all of it does.
citation: >-
  Xiong, Zhang & Yu (2016). Bottom-up and top-down influences at untrained conditions determine perceptual learning
  specificity and transfer. eLife 5:e14614. Double training: Wang, Zhang, Klein, Levi & Yu (2014), as quoted there.
# It has no model of its own: give one with --model, or use `percept score`. Settings marked "choice" are Percept's.
observers: 20
seed: 1

people: {first_threshold: 0.06, phase: pre-test, known: choice}

stimulus:
  type: patches
  task: vernier
  pixels_per_degree: 20   # choice
  width: 3.2
  frequency: 3
  sigma: 0.29
  contrast: 0.47
  phase: 90
  separation: 1.333
  noise_sd: 0
  locations: 2
  levels: [0.005, 0.16]   # choice

conditions:
  trained: {location: 1}
  new_location: {location: 2}
  orientation:            # choice
    {location: 2, network: 2, task: orientation, angle: 36, intervals: 2, randomise: [phase], levels: [0.3, 30]}

phases:
  pre-test:
    train: [trained, new_location]
    sessions: 1
    feedback: after-errors
    procedure: {method: staircase, steps: log, step_size: 0.05, tracks: 1, blocks: 6}
  training:
    train: [trained]
    sessions: 5
    feedback: after-errors
    procedure: {method: staircase, steps: log, step_size: 0.05, tracks: 1, blocks: 10}
  post-test:
    train: [trained, new_location]
    sessions: 1
    feedback: after-errors
    procedure: {method: staircase, steps: log, step_size: 0.05, tracks: 1, blocks: 5}

factors:
  group:
    levels:
      training: {}
      double-training: {phases.training.train: [trained, orientation]}  # choice: the two take turns

measures:
  learnt: improvement[post-test, trained]
  transfer: improvement[post-test, new_location]

findings:                 # a number holds within the people's 95 % interval
  - finding: Training lowers the trained threshold (%)
    measured: learnt[group=training]
    published: 32.3 ± 3.4
    known: paper
    holds: exceeds(measured, 10)
  - finding: It does so by as much as in people (%)
    measured: learnt[group=training]
    published: 32.3 ± 3.4
    known: paper
    holds: abs(mean(measured) - 32.3) < 8
  - finding: It does not transfer (transfer index)
    measured: mean(transfer[group=training]) / mean(learnt[group=training])
    published: -0.10 ± 0.16
    known: quoted
    holds: abs(measured + 0.10) < 0.38 and exceeds(learnt[group=training], 10)
  - finding: Double training adds to the transfer (points)
    measured: transfer[group=double-training] - transfer[group=training]
    published: more
    known: quoted
    holds: exceeds(measured, 10)
  - finding: After double training all of it transfers (transfer index)
    measured: mean(transfer[group=double-training]) / mean(learnt[group=double-training])
    published: 0.98 ± 0.22
    known: quoted
    holds: abs(measured - 0.98) < 0.52 and exceeds(learnt[group=double-training], 10)

published:
  gains:                  # of Xiong's control group
    measure: improvement[post-test]
    across: condition
    columns: [trained, new_location]
    rows: {group=training: [32.3, 6.0]}

figures:
  gains:
    kind: bars
    measure: improvement[post-test, trained, new_location]
    x: group
    series: condition
    published: gains
    caption: The fall of the threshold from the pre-test to the post-test.
