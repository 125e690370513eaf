format: 1
title: More training makes learning more specific
description: >-
  People train on a fine orientation task for 2, 4, 8 or 12 blocks, and then switch to a new location and reference. Those
  who trained least do best at the switch. Only the directions are scored, since only the abstract was seen.
citation: >-
  Jeter, Dosher, Liu & Lu (2010). Specificity of perceptual learning increases with increased training. Vision Research
  50:1928.
# It has no model of its own: give one with --model, or use `percept score`. Settings marked "choice" are Percept's.
observers: 20
seed: 1

people: {first_threshold: 0.45, phase: training, known: choice}

stimulus:
  type: patches
  task: orientation
  pixels_per_degree: 22.2222  # choice, with the next four: the Gabor of Petrov et al. on 64 x 64 pixels
  width: 2.88
  frequency: 2
  sigma: 0.4
  phase: -90
  level_sets: contrast
  levels: [0.005, 1]
  noise_element: 0.09     # 2 x 2 pixels
  tilt: 5
  noise_sd: 0.16          # choice
  locations: 2

conditions:
  trained: {location: 1, angle: 35}
  new: {location: 2, angle: -55, network: 2}

phases:                   # choice: the staircases
  training:
    train: [trained]
    unit: block
    procedure: &staircases
      {method: staircase, steps: log, step_size: 0.046, first_step_size: 0.15, tracks: 1, reversals: 0, most_trials: 400}
  switched: {train: [new], sessions: 1, unit: block, procedure: *staircases}

factors:
  blocks: {key: phases.training.sessions, values: [2, 4, 8, 12]}  # unconfirmed

measures:                 # in log10 units
  lost: log10(threshold[switched] / threshold[training])
  learnt: log10(threshold[training, step=1] / threshold[training])

findings:
  - finding: Twelve blocks teach more than two (log10 units)
    measured: learnt[blocks=12] - learnt[blocks=2]
    published: more
    known: abstract
    holds: exceeds(measured, 0.04)
  - finding: More of that is lost at the switch (log10 units)
    measured: lost[blocks=12] - lost[blocks=2]
    published: more
    known: abstract
    holds: exceeds(measured, 0.04)
  - finding: The shortest group is better at the switch than the longest (log10 units)
    measured: log10(threshold[switched, blocks=12]) - log10(threshold[switched, blocks=2])
    published: better
    known: abstract
    holds: exceeds(measured, 0.02)

figures:
  thresholds:
    measure: threshold
    series: blocks
    geometric: true
    caption: Contrast thresholds by block. Each group's last point is after the switch.
