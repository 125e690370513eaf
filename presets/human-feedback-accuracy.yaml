format: 1
title: Hard training needs feedback, and easy training does not
description: >-
  People say which way a Gabor in noise is tilted, for six days, with the contrast set to hold them at 65 or 85 % correct.
  They learn with feedback or at 85 %, and not at 65 % without feedback. The sizes are second-hand and have no errors, so
  only the directions are scored.
citation: >-
  Liu, Lu & Dosher (2010). Augmented Hebbian reweighting: interactions between feedback and training accuracy in
  perceptual learning. Journal of Vision 10(10):29.
# It has no model of its own: give one with --model, or use `percept score`. Settings marked "choice" are Percept's.
observers: 20
seed: 1

people: {first_threshold: 0.4, phase: training, known: choice}  # at 85 %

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
  angle: -45
  tilt: 10
  noise_sd: 0.2           # choice

conditions:
  trained: {}

phases:
  training:
    sessions: 6
    unit: day
    procedure:            # choice: the steps
      {method: weighted-staircase, step_size: 0.0434, first_step_size: 0.3, early_reversals: 10, most_trials: 320}

factors:
  accuracy: {key: phases.training.procedure.accuracy, values: [0.85, 0.65]}
  feedback: {key: phases.training.feedback, values: [always, never]}

findings:
  - finding: At 65 % with feedback the threshold falls (%)
    measured: improvement[accuracy=0.65, feedback=always]
    published: 33.2
    known: quoted
    holds: exceeds(measured, 10)
  - finding: At 65 % without feedback it does not (%)
    measured: improvement[accuracy=0.65, feedback=never]
    published: 0.7
    known: quoted
    holds: equivalent(measured, 12) and exceeds(improvement[accuracy=0.65, feedback=always], 10)
  - finding: At 85 % with feedback it falls (%)
    measured: improvement[accuracy=0.85, feedback=always]
    published: 27.5
    known: quoted
    holds: exceeds(measured, 10)
  - finding: At 85 % without feedback it falls too (%)
    measured: improvement[accuracy=0.85, feedback=never]
    published: 23.2
    known: quoted
    holds: exceeds(measured, 10)

published:
  gains:
    measure: improvement
    across: feedback
    columns: [always, never]
    rows: {accuracy=0.65: [33.2, 0.7], accuracy=0.85: [27.5, 23.2]}

figures:
  gains:
    kind: bars
    measure: improvement
    x: feedback
    series: accuracy
    published: gains
    caption: The fall of the threshold from the first day to the sixth.
