format: 1
title: Mixing similar tasks slows learning
description: >-
  People say which way a Gabor is tilted from a reference, at four locations mixed from trial to trial. They learn faster
  with one reference, or two far apart, than with two that are near or with four. Only the directions are scored, since
  only the abstract was seen.
citation: >-
  Dosher, Liu, Chu & Lu (2020). Roving: the causes of interference and re-enabled learning in multi-task visual training.
  Journal of Vision 20(6):9.
# It has no model of its own: give one with --model, or use `percept score`. Settings marked "choice" are Percept's.
observers: 20
seed: 1

people: {first_threshold: 0.3, phase: training, known: choice}  # with one reference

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
  tilt: 12
  angle: 22.5
  noise_sd: 0.16          # choice
  locations: 4

conditions:
  place1: {location: 1}
  place2: {location: 2}
  place3: {location: 3}
  place4: {location: 4}

phases:
  training:               # choice
    sessions: 8
    order: random
    procedure:
      {method: staircase, steps: log, step_size: 0.046, first_step_size: 0.15, tracks: 1, reversals: 0, most_trials: 120}

factors:
  references:
    levels:
      one: {}
      far:
        conditions: {place2: {angle: 112.5, network: 2}, place4: {angle: 112.5, network: 2}}
      near:
        conditions: {place2: {angle: 67.5, network: 2}, place4: {angle: 67.5, network: 2}}
      all:
        conditions:
          place2: {angle: 67.5, network: 2}
          place3: {angle: 112.5, network: 3}
          place4: {angle: 157.5, network: 4}

measures:                 # how many times lower the thresholds have become, in log10 units
  learnt: log10(threshold[step=1]) - log10(threshold[step=7..8])

findings:
  - finding: One reference is learnt (log10 units)
    measured: learnt[references=one]
    published: it is
    known: abstract
    holds: exceeds(measured, 0.05)
  - finding: One reference teaches more than near ones (log10 units)
    measured: learnt[references=one] - learnt[references=near]
    published: more
    known: abstract
    holds: exceeds(measured, 0.02)
  - finding: One reference teaches more than all four (log10 units)
    measured: learnt[references=one] - learnt[references=all]
    published: more
    known: abstract
    holds: exceeds(measured, 0.02)
  - finding: Far references teach more than near ones (log10 units)
    measured: learnt[references=far] - learnt[references=near]
    published: more
    known: abstract
    holds: exceeds(measured, 0.02)
  - finding: Far references teach more than all four (log10 units)
    measured: learnt[references=far] - learnt[references=all]
    published: more
    known: abstract
    holds: exceeds(measured, 0.02)

figures:
  thresholds:
    measure: threshold
    series: references
    geometric: true
    caption: Contrast thresholds by session, over the four locations.
