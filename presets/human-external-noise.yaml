format: 1
title: Training lowers contrast thresholds at every level of external noise
description: >-
  People say which way a Gabor is tilted, in eight levels of white noise that are mixed from trial to trial. Their
  contrast thresholds rise with the noise, and training at least halves them at every level. Only the directions are
  scored, since only the abstract was seen.
citation: >-
  Dosher & Lu (1998). Perceptual learning reflects external noise filtering and internal noise reduction through channel
  reweighting. PNAS 95:13988.
# It has no model of its own: give one with --model, or use `percept score`. Settings marked "choice" are Percept's.
observers: 20
seed: 1

people: {first_threshold: 0.1, phase: training, conditions: [noise1], known: choice}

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
  tilt: 12                # unconfirmed

conditions:               # choice
  noise1: {noise_sd: 0}
  noise2: {noise_sd: 0.02}
  noise3: {noise_sd: 0.04}
  noise4: {noise_sd: 0.08}
  noise5: {noise_sd: 0.12}
  noise6: {noise_sd: 0.16}
  noise7: {noise_sd: 0.25}
  noise8: {noise_sd: 0.33}

phases:
  training:               # choice
    sessions: 10
    order: random
    procedure:
      {method: staircase, steps: log, step_size: 0.046, first_step_size: 0.15, tracks: 1, reversals: 0, most_trials: 100}

findings:
  - finding: Thresholds rise with the noise (log10 units)
    measured: log10(threshold[step=1, noise8] / threshold[step=1, noise1])
    published: they rise
    known: abstract
    holds: exceeds(measured, 0.1)
  - finding: Training lowers them in low noise (%)
    measured: improvement[noise1, noise2, noise3]
    published: 50 or more
    known: abstract
    holds: exceeds(measured, 10)
  - finding: Training lowers them in high noise (%)
    measured: improvement[noise7, noise8]
    published: 50 or more
    known: abstract
    holds: exceeds(measured, 10)

figures:
  thresholds:
    measure: threshold[step=1, step=10]
    x: noise_sd
    series: step
    geometric: true
    caption: Contrast thresholds against the noise, in the first and the last session.
