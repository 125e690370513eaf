format: 1
title: When passive exposure speeds learning
description: >-
  Five linear networks learn to tell two Gaussian classes apart in 5000 trials with feedback: with those alone, with
  nine unlabelled exposures after each, or with all 45000 exposures first. Accuracies given as published are the means
  of the authors' stored results. The authors did not publish how they computed the alignment of active and passive
  updates, so its definition here is inferred.
citation: >-
  Schmid, Haziq, Baese-Berk, Murray & Jaramillo. Passive exposure to task-relevant stimuli enhances categorization
  learning. eLife 12:RP88406.
observers: 50
seed: 1

stimulus:
  type: gaussian          # a sample is plus or minus level x mu, and noise
  levels: [0.2, 0.6, 1]

features:
  type: raw

learner:
  type: linear            # each model below switches on its own rules
  readout:
    supervised: {rate: 0}

conditions:
  classes: {}

phases:
  training:               # each step is one active trial
    levels: [1]
    sessions: 5000
    batches: 1
    trials: 1
    unit: active trial
    pool: 1000            # trials are picked from 1000 samples that are drawn once
    exposure:             # exposures have no label, and are at every level
      batches: 9
      pool: 1000

tests:
  accuracy:
    method: accuracy
    levels: [1]
    trials: 500           # of each class
    fresh: false          # the same 1000 samples every time
    every: 250
    at: [0, 100]
  psychometric:
    method: choices
    enabled: false        # Model 5 switches on these two
    trials: 1000
    every: 0
    at: [1500]
  alignment:
    method: weights
    enabled: false
    every: 250

factors:
  model:                  # "rate" is the paper's eta and "decay" its lambda
    levels:
      1:                  # one layer, with both kinds of rule
        learner:
          readout.supervised: {rate: 2.0e-4, decay: 0.05}
          readout.unsupervised: {rate: 1.0e-4, decay: 2.4}
      2:                  # a supervised hidden layer under an unsupervised read-out
        learner:
          hidden.units: 15
          hidden.supervised: {rate: 1.0e-3, decay: 1.0e-3}
          readout.unsupervised: {rate: 0.05, decay: 1}
      3:                  # a Hebbian hidden layer under a supervised read-out
        learner:
          hidden.units: 15
          hidden.unsupervised: {rule: hebbian, rate: 2.0e-5, decay: 1}
          readout.supervised: {rate: 0.01, decay: 0.02}
      4:                  # the same with similarity matching
        learner:
          hidden.units: 15
          hidden.unsupervised: {rule: matching, rate: 8.0e-6, decay: 1}
          readout.supervised: {rate: 3.0e-3, decay: 0.03}
      5:                  # both kinds of rule in both layers
        learner:
          hidden.units: 20
          hidden.supervised: {rate: 1.0e-4, decay: 1.0e-3}
          hidden.unsupervised: {rule: matching, rate: 6.0e-5, decay: 4}
          readout.supervised: {rate: 2.0e-3, decay: 0.05}
          readout.unsupervised: {rate: 1.0e-5, decay: 1}
        tests: {psychometric.enabled: true, alignment.enabled: true}
  input:
    levels:
      isotropic:
        stimulus: {dimensions: 50, distance: 1.5}
      non-isotropic:      # the largest variance is not along the classes' axis
        stimulus: {dimensions: 50, distance: 2.25, variances: [1, 8]}
      non-aligned:
        stimulus: {dimensions: 100, distance: 1.5, signal_dimensions: 30, variances: [2x20]}
  schedule:
    paired: true          # observer k has the same pools and starting weights under all three
    key: phases.training.exposure.schedule
    values: [active-only, interleaved, passive-first]

combinations:             # the six pairs of the paper
  - {model: [1, 2, 3], input: isotropic}
  - {model: [3, 4], input: non-isotropic}
  - {model: 5, input: non-aligned}

findings:                 # judged on the means; see docs/formulas.md
  - finding: Model 1 gains from interleaving (trial 5000)
    measured: >-
      mean(accuracy[model=1, schedule=interleaved, step=5000]) -
      mean(accuracy[model=1, schedule=active-only, step=5000])
    published: 0.067
    holds: measured > 0.02
  - finding: Model 1 does not gain from prior exposure
    measured: >-
      mean(accuracy[model=1, schedule=passive-first, step=5000]) -
      mean(accuracy[model=1, schedule=active-only, step=5000])
    published: -0.021
    holds: measured < 0.01
  - finding: Model 2 gains from interleaving (trial 1000)
    measured: >-
      mean(accuracy[model=2, schedule=interleaved, step=1000]) -
      mean(accuracy[model=2, schedule=active-only, step=1000])
    published: 0.017
    holds: measured > 0.005
  - finding: Model 2 does not gain from prior exposure
    measured: >-
      mean(accuracy[model=2, schedule=passive-first, step=1000]) -
      mean(accuracy[model=2, schedule=active-only, step=1000])
    published: -0.010
    holds: measured < 0.015
  - finding: Model 3, isotropic, gains early from prior exposure (trial 1500)
    measured: >-
      mean(accuracy[model=3, input=isotropic, schedule=passive-first, step=1500]) -
      mean(accuracy[model=3, input=isotropic, schedule=active-only, step=1500])
    published: 0.215
    holds: measured > 0.17
  - finding: It gains early from interleaving too
    measured: >-
      mean(accuracy[model=3, input=isotropic, schedule=interleaved, step=1500]) -
      mean(accuracy[model=3, input=isotropic, schedule=active-only, step=1500])
    published: 0.058
    holds: measured > 0.04
  - finding: Prior exposure still leads at trial 5000
    measured: >-
      mean(accuracy[model=3, input=isotropic, schedule=passive-first, step=5000]) -
      mean(accuracy[model=3, input=isotropic, schedule=active-only, step=5000])
    published: 0.102
    holds: measured > 0.08
  - finding: So does interleaving
    measured: >-
      mean(accuracy[model=3, input=isotropic, schedule=interleaved, step=5000]) -
      mean(accuracy[model=3, input=isotropic, schedule=active-only, step=5000])
    published: 0.102
    holds: measured > 0.08
  - finding: Model 3, non-isotropic, learns without exposure
    measured: accuracy[model=3, input=non-isotropic, schedule=active-only, step=5000]
    published: 0.909
    holds: measured > 0.87
  - finding: Interleaving harms it
    measured: accuracy[model=3, input=non-isotropic, schedule=interleaved, step=5000]
    published: 0.578
    holds: measured < 0.63
  - finding: Prior exposure harms it
    measured: accuracy[model=3, input=non-isotropic, schedule=passive-first, step=5000]
    published: 0.535
    holds: measured < 0.56
  - finding: Model 4 gains from prior exposure (trial 2500)
    measured: >-
      mean(accuracy[model=4, schedule=passive-first, step=2500]) -
      mean(accuracy[model=4, schedule=active-only, step=2500])
    published: 0.103
    holds: measured > 0.04
  - finding: It gains more from that than from interleaving
    measured: >-
      mean(accuracy[model=4, schedule=passive-first, step=2500]) -
      mean(accuracy[model=4, schedule=interleaved, step=2500])
    published: 0.075
    holds: measured > 0.025
  - finding: Model 5 gains from interleaving (trial 1500)
    measured: >-
      mean(accuracy[model=5, schedule=interleaved, step=1500]) -
      mean(accuracy[model=5, schedule=active-only, step=1500])
    published: 0.270
    holds: measured > 0.2
  - finding: Model 5 gains from prior exposure
    measured: >-
      mean(accuracy[model=5, schedule=passive-first, step=1500]) -
      mean(accuracy[model=5, schedule=active-only, step=1500])
    published: 0.258
    holds: measured > 0.2
  - finding: It gains alike from both
    measured: >-
      mean(accuracy[model=5, schedule=interleaved, step=1500]) -
      mean(accuracy[model=5, schedule=passive-first, step=1500])
    published: 0.012
    holds: abs(measured) < 0.02
  - finding: Prior exposure still leads at trial 500
    measured: >-
      mean(accuracy[model=5, schedule=passive-first, step=500]) -
      mean(accuracy[model=5, schedule=interleaved, step=500])
    published: 0.089
    holds: measured > 0
  - finding: All schedules end together (range at trial 5000)
    measured: >-
      max(accuracy[model=5, schedule=active-only], accuracy[model=5, schedule=interleaved],
      accuracy[model=5, schedule=passive-first]) -
      min(accuracy[model=5, schedule=active-only], accuracy[model=5, schedule=interleaved],
      accuracy[model=5, schedule=passive-first])
    published: 0.013
    holds: measured < 0.02
  - finding: Interleaving aligns the updates more at trial 1500 (p)
    measured: rank_sum(alignment[schedule=interleaved, step=1500], alignment[schedule=passive-first, step=1500])
    published: < 0.001
    holds: >-
      measured < 0.001 and
      alignment[schedule=interleaved, step=1500] > alignment[schedule=passive-first, step=1500]
  - finding: By trial 5000 that order has reversed (difference)
    measured: alignment[schedule=interleaved, step=5000] - alignment[schedule=passive-first, step=5000]
    holds: measured < 0

figures:
  learning-curves:
    measure: accuracy
    series: schedule
    panels: [model, input]
    caption: Accuracy on each network's test pool.
  psychometric:
    measure: choice
    x: at
    series: schedule
    panels: step
    caption: Psychometric curves of Model 5 after 1500 and 5000 active trials.
  alignment:
    measure: alignment
    series: schedule
    caption: >-
      Model 5: the cosine between the summed changes of the hidden weights in active trials and in exposures. This
      definition is inferred. Interleaving is the better aligned at trial 1500, and the worse by trial 5000.
