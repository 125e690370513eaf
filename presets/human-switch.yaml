format: 1
title: A change of position transfers most, and of orientation least
description: >-
  People train on a fine orientation task at two locations, with and without noise. Then the locations change, or the
  reference orientation, or both. Only the directions are scored, since only the abstract was seen.
citation: >-
  Dosher, Jeter, Liu & Lu (2013). An integrated reweighting theory of perceptual learning. PNAS 110:13678.
# It has no model of its own: give one with --model, or use `percept score`. Settings marked "choice" are Percept's.
observers: 20
seed: 1

people: {first_threshold: 0.25, phase: training, conditions: [trained1_clear, trained2_clear], known: choice}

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
  locations: 4

conditions:
  trained1_clear: {location: 1, angle: 35, network: 1, noise_sd: 0}
  trained1_noisy: {location: 1, angle: 35, network: 1, noise_sd: 0.33}
  trained2_clear: {location: 2, angle: 35, network: 1, noise_sd: 0}
  trained2_noisy: {location: 2, angle: 35, network: 1, noise_sd: 0.33}
  moved1_clear: {location: 3, angle: 35, network: 1, noise_sd: 0}
  moved1_noisy: {location: 3, angle: 35, network: 1, noise_sd: 0.33}
  moved2_clear: {location: 4, angle: 35, network: 1, noise_sd: 0}
  moved2_noisy: {location: 4, angle: 35, network: 1, noise_sd: 0.33}
  turned1_clear: {location: 1, angle: -55, network: 2, noise_sd: 0}
  turned1_noisy: {location: 1, angle: -55, network: 2, noise_sd: 0.33}
  turned2_clear: {location: 2, angle: -55, network: 2, noise_sd: 0}
  turned2_noisy: {location: 2, angle: -55, network: 2, noise_sd: 0.33}
  both1_clear: {location: 3, angle: -55, network: 2, noise_sd: 0}
  both1_noisy: {location: 3, angle: -55, network: 2, noise_sd: 0.33}
  both2_clear: {location: 4, angle: -55, network: 2, noise_sd: 0}
  both2_noisy: {location: 4, angle: -55, network: 2, noise_sd: 0.33}

phases:                   # choice: the staircases, and only two blocks after the switch
  training:
    train: [trained1_clear, trained1_noisy, trained2_clear, trained2_noisy]
    sessions: 8
    unit: block
    order: random
    procedure: &staircases
      {method: staircase, steps: log, step_size: 0.046, first_step_size: 0.15, tracks: 1, reversals: 0, most_trials: 150}
  switched:
    train: [moved1_clear, moved1_noisy, moved2_clear, moved2_noisy]
    sessions: 2
    unit: block
    order: random
    procedure: *staircases

factors:
  change:
    levels:
      position: {}
      both: {phases.switched.train: [both1_clear, both1_noisy, both2_clear, both2_noisy]}
      orientation: {phases.switched.train: [turned1_clear, turned1_noisy, turned2_clear, turned2_noisy]}

measures:                 # how many times lower than in the first block, in log10 units
  transfer: log10(threshold[training, step=1]) - log10(threshold[switched, step=1])
  learning: log10(threshold[training, step=1]) - log10(threshold[training])

findings:
  - finding: Training lowers the thresholds (log10 units)
    measured: learning
    published: they fall
    known: abstract
    holds: exceeds(measured, 0.05)
  - finding: A new position transfers more than a change of both (log10 units)
    measured: transfer[change=position] - transfer[change=both]
    published: more
    known: abstract
    holds: exceeds(measured, 0.02)
  - finding: A change of both transfers more than a new orientation alone (log10 units)
    measured: transfer[change=both] - transfer[change=orientation]
    published: more
    known: abstract
    holds: exceeds(measured, 0.02)

figures:
  thresholds:
    measure: threshold
    series: change
    panels: noise_sd
    geometric: true
    caption: Contrast thresholds by block, before and after the switch.
