format: 1
title: Learning to detect a Gabor in noise, without feedback
description: >-
  People say which of two intervals holds a Gabor in noise, for seven days and with no feedback. The first and last days
  also test another orientation and another location. Only the specificity to orientation is reliable.
citation: >-
  Bang, Shekhar & Rahnev (2019). Sensory noise increases metacognitive efficiency. Journal of Experimental Psychology:
  General 148:437, experiment 1. The values were recomputed from the authors' trials.
# It has no model of its own: give one with --model, or use `percept score`. Settings marked "choice" are Percept's.
observers: 20
seed: 1

people: {first_threshold: 0.0799, phase: pre-test, conditions: [trained], known: data}

stimulus:
  type: patches
  task: detection
  intervals: 2
  pixels_per_degree: 12.8 # choice
  width: 5
  locations: 2
  aperture: 5
  frequency: 1
  sigma: 1.25
  contrast: 1             # choice
  noise_kind: replacing   # unconfirmed
  noise_sd: 0.58          # choice: that of noise spread evenly from black to white
  level_sets: signal_share
  levels: [0.01, 0.4]

conditions:
  trained: {angle: 10, location: 1}
  new_orientation: {angle: 70, location: 1}
  new_location: {angle: 10, location: 2}

phases:
  pre-test:
    sessions: 1
    feedback: never
    procedure: &test {method: staircase, steps: log, step_size: 0.11, down: 2, start: 0.3, tracks: 1, blocks: 4}
  training: {train: [trained], sessions: 5, feedback: never, procedure: {<<: *test, blocks: 12}}
  post-test: {sessions: 1, unit: day, feedback: never, procedure: *test}

findings:                 # a number holds within the people's 95 % interval
  - finding: Training lowers the trained threshold (%)
    measured: improvement[post-test, trained]
    published: 27.3 ± 5.8
    known: data
    holds: exceeds(measured, 10)
  - finding: It does so by as much as in people (%)
    measured: improvement[post-test, trained]
    published: 27.3 ± 5.8
    known: data
    holds: abs(mean(measured) - 27.3) < 12.8
  - finding: The new orientation gains as in people (%)
    measured: improvement[post-test, new_orientation]
    published: 9.1 ± 6.8
    known: data
    holds: abs(mean(measured) - 9.1) < 15
  - finding: The new location gains as in people (%)
    measured: improvement[post-test, new_location]
    published: 17.6 ± 6.7
    known: data
    holds: abs(mean(measured) - 17.6) < 14.7
  - finding: Learning is specific to the orientation (points)
    measured: improvement[post-test, trained] - improvement[post-test, new_orientation]
    published: 18.2
    known: data
    holds: exceeds(measured, 5) and exceeds(improvement[post-test, trained], 10)

published:
  gains:
    measure: improvement
    across: condition
    columns: [trained, new_orientation, new_location]
    rows: {post-test: [27.3, 9.1, 17.6]}

figures:
  gains:
    kind: bars
    measure: improvement[post-test]
    x: condition
    published: gains
    caption: The fall of the threshold from the first day to the last.
