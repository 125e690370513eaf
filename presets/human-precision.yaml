format: 1
title: The precision of the new task decides the transfer, not that of the training
description: >-
  People train on a coarse or a fine orientation task, and then do a coarse or a fine one at a new location and reference.
  Learning transfers to the coarse task and not to the fine one, whichever was trained. Only the directions are scored,
  since only the abstract was seen.
citation: >-
  Jeter, Dosher, Petrov & Lu (2009). Task precision at transfer determines specificity of perceptual learning. Journal of
  Vision 9(3):1.
# It has no model of its own: give one with --model, or use `percept score`. Settings marked "choice" are Percept's.
observers: 20
seed: 1

people: {first_threshold: 0.3, phase: training, conditions: [trained], known: choice}  # of the coarse task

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
  noise_sd: 0.16          # choice
  locations: 2

conditions:               # the references, and the tilts below, are unconfirmed
  trained: {location: 1, angle: 35}
  new: {location: 2, angle: -55, network: 2}

phases:
  training:               # choice
    train: [trained]
    sessions: 8
    unit: block
    procedure:
      {method: staircase, steps: log, step_size: 0.046, first_step_size: 0.15, tracks: 1, reversals: 0, most_trials: 300}

tests:                    # choice: it teaches nothing, and stands for the comparison with the other groups' first block
  new_task:
    {method: staircase, steps: log, step_size: 0.046, first_step_size: 0.15, reversals: 0, most_trials: 100,
     conditions: [new], at: [0], every: 0}

factors:
  training: {levels: {coarse: {conditions.trained.tilt: 12}, fine: {conditions.trained.tilt: 5}}}
  transfer: {levels: {coarse: {conditions.new.tilt: 12}, fine: {conditions.new.tilt: 5}}}

measures:                 # how many times lower the threshold has become, in log10 units
  transferred: log10(threshold[new, step=0] / threshold[new, step=8])
  learnt: log10(threshold[trained, step=1] / threshold[trained, step=8])

findings:
  - finding: Learning transfers to a coarse task (log10 units)
    measured: transferred[transfer=coarse]
    published: it transfers
    known: abstract
    holds: exceeds(measured, 0.04)
  - finding: It does not transfer to a fine one (log10 units)
    measured: transferred[transfer=fine]
    published: it does not
    known: abstract
    holds: equivalent(measured, 0.04) and exceeds(learnt, 0.05)
  - finding: The new task's precision matters (log10 units)
    measured: transferred[transfer=coarse] - transferred[transfer=fine]
    published: coarse transfers more
    known: abstract
    holds: exceeds(measured, 0.03)
  - finding: The training's precision does not (log10 units)
    measured: transferred[training=coarse] - transferred[training=fine]
    published: no difference
    known: abstract
    holds: equivalent(measured, 0.04) and exceeds(learnt, 0.05)

figures:
  transfer:
    kind: bars
    measure: transferred
    x: transfer
    series: training
    y_label: transfer (log10 units)
    caption: The fall of the new task's threshold, by its precision and that of the training.
