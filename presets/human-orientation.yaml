format: 1
title: Orientation learning is specific, unless the other orientation is seen
description: >-
  People say which of two Gabors is tilted from a reference. Five days of training transfer little to the orthogonal
  reference, but much if that is also shown passively. The exposure alone does little. For people the exposed Gabor was
  hidden from awareness, which no model here can tell from a visible one.
citation: >-
  Xiong, Zhang & Yu (2016). Bottom-up and top-down influences at untrained conditions determine perceptual learning
  specificity and transfer. eLife 5:e14614.
# It has no model of its own: give one with --model, or use `percept score`. Settings marked "choice" are Percept's.
observers: 20
seed: 1

people: {first_threshold: 5, phase: pre-test, known: choice}

stimulus:
  type: patches
  task: orientation
  intervals: 2
  pixels_per_degree: 20   # choice
  width: 3.2
  frequency: 1.5
  sigma: 0.48
  contrast: 0.47
  randomise: [phase]
  noise_sd: 0
  levels: [0.3, 30]       # choice

conditions:
  trained: {angle: 36, network: 1}
  orthogonal: {angle: 126, network: 2}
  exposed: {angle: 126, network: 2, intervals: 1, levels: [0]}

phases:
  pre-test:
    train: [trained, orthogonal]
    sessions: 1
    feedback: after-errors
    procedure: {method: staircase, steps: log, step_size: 0.05, start: 12, tracks: 1, blocks: 6}  # start: choice
  training:
    train: [trained]
    sessions: 5
    feedback: after-errors
    procedure: {method: staircase, steps: log, step_size: 0.05, start: 12, tracks: 1, blocks: 10}
  post-test:
    train: [trained, orthogonal]
    sessions: 1
    feedback: after-errors
    procedure: {method: staircase, steps: log, step_size: 0.05, start: 12, tracks: 1, blocks: 5}

factors:
  group:
    levels:
      training: {}
      with-exposure:      # 48 trials after each staircase
        phases.training.exposure: {schedule: interleaved, conditions: [exposed], batches: 3}
      exposure-alone:
        phases.training: {procedure.method: random, passive: true, train: [exposed], batches: 30, feedback: always}

measures:
  learnt: improvement[post-test, trained]
  transfer: improvement[post-test, orthogonal]

findings:                 # a number holds within the people's 95 % interval
  - finding: Training lowers the trained threshold (%)
    measured: learnt[group=training]
    published: 42.1 ± 3.4
    known: paper
    holds: exceeds(measured, 10)
  - finding: It does so by as much as in people (%)
    measured: learnt[group=training]
    published: 42.1 ± 3.4
    known: paper
    holds: abs(mean(measured) - 42.1) < 7.7
  - finding: Little of that transfers (transfer index)
    measured: mean(transfer[group=training]) / mean(learnt[group=training])
    published: 0.25 ± 0.10
    known: paper
    holds: abs(measured - 0.25) < 0.23 and exceeds(learnt[group=training], 10)
  - finding: Exposure adds to the transfer (points)
    measured: transfer[group=with-exposure] - transfer[group=training]
    published: 21.9 ± 6.5
    known: paper
    holds: exceeds(measured, 10)
  - finding: With exposure most of it transfers (transfer index)
    measured: mean(transfer[group=with-exposure]) / mean(learnt[group=with-exposure])
    published: 0.72 ± 0.08
    known: paper
    holds: abs(measured - 0.72) < 0.18 and exceeds(learnt[group=with-exposure], 10)
  - finding: Exposure alone gains little (%)
    measured: transfer[group=exposure-alone]
    published: 9.7 ± 4.3
    known: paper
    holds: abs(mean(measured) - 9.7) < 10.2

published:
  gains:
    measure: improvement[post-test]
    across: condition
    columns: [trained, orthogonal]
    rows: {group=training: [42.1, 11.8], group=with-exposure: [50.6, 33.7]}
  exposure alone:
    measure: improvement[post-test]
    across: condition
    columns: [orthogonal]
    rows: {group=exposure-alone: [9.7]}

figures:
  gains:
    kind: bars
    measure: improvement[post-test]
    x: group
    series: condition
    published: [gains, exposure alone]
    caption: The fall of the threshold from the pre-test to the post-test.
