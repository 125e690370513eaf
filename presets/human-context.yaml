format: 1
title: Each switch of the noise's orientation costs some of what was learnt
description: >-
  People say which way a Gabor is tilted, at three contrasts, in noise whose streaks lean left or right. The lean is
  switched five times in 32 blocks. Sensitivity rises, but every switch costs about 0.3 of d′, with or without feedback.
  Contrast helps targets that lean against the noise, and slightly hurts those that lean with it. Only the directions
  are scored, since only the abstracts were seen.
citation: >-
  Petrov, Dosher & Lu (2005). The dynamics of perceptual learning: an incremental reweighting model. Psychological Review
  112:715; and (2006), Vision Research 46:3177.
# It has no model of its own: give one with --model, or use `percept score`. Settings marked "choice" are Percept's.
observers: 20
seed: 1

people: {first_threshold: 0.25, phase: run1, known: choice}
practice: {conditions: [any_contrast]}

stimulus:
  type: patches
  task: orientation
  pixels_per_degree: 22.2222  # choice, with the next four: the Gabor of Petrov et al. on 64 x 64 pixels
  width: 2.88
  frequency: 2
  sigma: 0.4
  phase: -90
  tilt: 10
  level_sets: contrast
  aperture: 2.88
  noise_kind: filtered
  noise_sd: 0.18          # about that of noise whose peak is 2/3

conditions:               # class 1 leans left, as the noise does at 15
  left_low: {noise_angle: 15, levels: [0.106]}
  left_middle: {noise_angle: 15, levels: [0.16]}
  left_high: {noise_angle: 15, levels: [0.245]}
  right_low: {noise_angle: -15, levels: [0.106]}
  right_middle: {noise_angle: -15, levels: [0.16]}
  right_high: {noise_angle: -15, levels: [0.245]}
  any_contrast: {noise_angle: -15, levels: [0.02, 1]}

phases:                   # choice: every observer starts with the same lean
  run1: &right
    train: [right_low, right_middle, right_high]
    sessions: 1
    unit: block
    order: random
    feedback: after-errors
    procedure: {method: accuracy, trials: 50, d_prime: true}
  run2: &left {<<: *right, train: [left_low, left_middle, left_high], sessions: 8}
  run3: {<<: *right, sessions: 8}
  run4: *left
  run5: {<<: *right, sessions: 6}
  run6: {<<: *left, sessions: 1}

tests:
  first:                  # choice: only to see that the observer can do the task
    {method: staircase, steps: log, first_step_size: 0.15, conditions: [any_contrast], phases: [run1], at: [0], every: 0}

factors:
  feedback:
    levels:
      after-errors: {}
      never:
        phases: {run1.feedback: never, run2.feedback: never, run3.feedback: never, run4.feedback: never,
                 run5.feedback: never, run6.feedback: never}

measures:
  rise: d_prime[run4, step=7..8] - d_prime[run2, step=1..2]
  switch_cost: >-
    (d_prime[run2] - d_prime[run3, step=1] + d_prime[run3] - d_prime[run4, step=1] + d_prime[run4] - d_prime[run5, step=1]
    + d_prime[run5] - d_prime[run6]) / 4
  # What the highest contrast adds to the z of the accuracy, over the lowest.
  against_noise: >-
    d_prime[run2, run4, step=1..8, left_high] / 2 + bias[run2, run4, step=1..8, left_high]
    - d_prime[run2, run4, step=1..8, left_low] / 2 - bias[run2, run4, step=1..8, left_low]
  with_noise: >-
    d_prime[run2, run4, step=1..8, left_high] / 2 - bias[run2, run4, step=1..8, left_high]
    - d_prime[run2, run4, step=1..8, left_low] / 2 + bias[run2, run4, step=1..8, left_low]

findings:
  - finding: Sensitivity rises with feedback (d′)
    measured: rise[feedback=after-errors]
    published: it rises
    known: abstract
    holds: exceeds(measured, 0.15)
  - finding: It rises without feedback (d′)
    measured: rise[feedback=never]
    published: it rises
    known: abstract
    holds: exceeds(measured, 0.15)
  - finding: Switches cost with feedback (d′)
    measured: switch_cost[feedback=after-errors]
    published: about 0.3
    known: abstract
    holds: exceeds(measured, 0.1)
  - finding: They cost without feedback (d′)
    measured: switch_cost[feedback=never]
    published: about 0.3
    known: abstract
    holds: exceeds(measured, 0.1)
  - finding: Contrast helps targets that lean against the noise (z)
    measured: against_noise[feedback=after-errors]
    published: it helps
    known: abstract
    holds: exceeds(measured, 0.3)
  - finding: It slightly hurts those that lean with it (z lost)
    measured: 0 - with_noise[feedback=after-errors]
    published: it hurts slightly
    known: abstract
    holds: exceeds(measured, 0.03)

figures:
  sensitivity:
    measure: d_prime
    series: levels
    panels: feedback
    caption: d′ by block, at each contrast. The lean of the noise changes at each dotted line.
