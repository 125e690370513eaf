format: 1
title: Passive exposure to Vernier images
description: >-
  The linear networks of Schmid et al., with the paper's rates, learn a Vernier task from Gabor features of noisy images
  under the paper's three schedules. The paper used only abstract vectors, so nothing here is published. Each claim is
  a hypothesis; its number is the threshold without exposure less that with it, in levels.
citation: >-
  Schmid, Haziq, Baese-Berk, Murray & Jaramillo. Passive exposure to task-relevant stimuli enhances categorization
  learning. eLife 12:RP88406.
observers: 50
seed: 1

stimulus:
  type: vernier
  locations: 1
  levels: 0..9
  noise: 2                # as in the transition experiment

features:
  type: gabor-bank        # 20 positions by 18 orientations

learner:
  type: linear
  readout:
    supervised: {rate: 0}

conditions:
  vernier: {angle: 45}

phases:
  training:               # each step is one active trial
    levels: [9]
    sessions: 5000
    batches: 1
    trials: 1
    unit: active trial
    exposure:             # exposures have no label, and are at every level
      batches: 9

tests:
  thresholds:
    method: constant-stimuli
    trials: 20
    criterion: 0.8
    every: 1000
    at: [0, 100, 250, 500, 1500]

factors:
  model:                  # as in the passive-exposure preset
    separate: true
    levels:
      1:
        learner:
          readout.supervised: {rate: 2.0e-4, decay: 0.05}
          readout.unsupervised: {rate: 1.0e-4, decay: 2.4}
      2:
        learner:
          hidden.units: 15
          hidden.supervised: {rate: 1.0e-3, decay: 1.0e-3}
          readout.unsupervised: {rate: 0.05, decay: 1}
      3:
        learner:
          hidden.units: 15
          hidden.unsupervised: {rule: hebbian, rate: 2.0e-5, decay: 1}
          readout.supervised: {rate: 0.01, decay: 0.02}
      4:
        learner:
          hidden.units: 15
          hidden.unsupervised: {rule: matching, rate: 8.0e-6, decay: 1}
          readout.supervised: {rate: 3.0e-3, decay: 0.03}
      5:
        learner:
          hidden.units: 20
          hidden.supervised: {rate: 1.0e-4, decay: 1.0e-3}
          hidden.unsupervised: {rule: matching, rate: 6.0e-5, decay: 4}
          readout.supervised: {rate: 2.0e-3, decay: 0.05}
          readout.unsupervised: {rate: 1.0e-5, decay: 1}
  schedule:
    paired: true          # observer k has the same pools and starting weights under all three
    key: phases.training.exposure.schedule
    values: [active-only, interleaved, passive-first]

findings:                 # judged for each model
  - finding: Interleaving helps at trial 500
    measured: threshold[schedule=active-only, step=500] - threshold[schedule=interleaved, step=500]
    holds: measured > 0 and t_test(measured) < 0.05
  - finding: Prior exposure helps at trial 500
    measured: threshold[schedule=active-only, step=500] - threshold[schedule=passive-first, step=500]
    holds: measured > 0 and t_test(measured) < 0.05
  - finding: Interleaving helps at trial 5000
    measured: threshold[schedule=active-only, step=5000] - threshold[schedule=interleaved, step=5000]
    holds: measured > 0 and t_test(measured) < 0.05
  - finding: Prior exposure helps at trial 5000
    measured: threshold[schedule=active-only, step=5000] - threshold[schedule=passive-first, step=5000]
    holds: measured > 0 and t_test(measured) < 0.05

figures:
  thresholds:
    measure: threshold
    series: schedule
    panels: model
    caption: 80 % thresholds under the three schedules.
