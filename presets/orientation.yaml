format: 1
title: Orientation discrimination, and its transfer across location and orientation
description: >-
  Observers of the dual-learning model judge whether a Gabor patch in noise is tilted one way or the other from a
  reference. They practise one reference at one location. The paper has no such experiment, so the claims are
  hypotheses.
observers: 100
seed: 1

stimulus:
  type: gabor
  locations: 2
  levels: 2..20:2         # degrees of tilt
  frequency: 0.01         # that of the bank's kernels
  sigma: 30
  noise: 0.6

features:
  type: gabor-bank

learner:
  type: cnn
  cnn: {networks: 2}      # one for each reference orientation

conditions:
  ori1_loc1: {angle: 45, location: 1, network: 1}
  ori1_loc2: {angle: 45, location: 2, network: 1}
  ori2_loc1: {angle: 135, location: 1, network: 2}
  ori2_loc2: {angle: 135, location: 2, network: 2}

phases:                   # a session is 20 batches of 16 trials
  training:
    train: [ori1_loc1]
    levels: [20]
    sessions: 15

tests:
  thresholds:
    method: constant-stimuli
    at: [0]               # before training, too
  gain:
    method: weights
    at: [0]

findings:                 # judged on the means; see docs/formulas.md
  - finding: Training brings the threshold into the tested range
    measured: threshold[ori1_loc1]
    holds: measured < 20
  - finding: The other location ends with a higher threshold (difference)
    measured: threshold[ori1_loc2] - threshold[ori1_loc1]
    holds: measured > 0 and t_test(measured) < 0.05
  - finding: So does the other orientation (difference)
    measured: threshold[ori2_loc1] - threshold[ori1_loc1]
    holds: measured > 0 and t_test(measured) < 0.05
