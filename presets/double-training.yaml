format: 1
title: Double training makes Vernier learning transfer
description: >-
  Observers practise a Vernier task at one location and orientation, and fail to transfer it. They then practise the
  other orientation at the other location, after which they can do the first task there too.
citation: >-
  Liu, Lyu, Yu & Wu (2024). To Learn or Not to Learn, That is the Question: A Feature-Task Dual Learning Model of
  Perceptual Learning. NeurIPS. Values were read from the authors' figures.
observers: 100
seed: 1

stimulus:
  type: vernier           # two Gabor patches: which way are they offset?
  locations: 2            # tiles of 200 x 200 pixels, one above another
  levels: 0..9            # at level D the patches are about 4 (D + 1) pixels apart
  noise: 0.6              # the pixel noise has twice this sd

features:
  type: gabor-bank        # 18 orientations at every tenth row

learner:
  type: cnn
  gain:                   # feature learning: slow, and specific to a position
    rule: competitive     # the rule of the authors' program; "printed" is the paper's
    rate: 0.3
  cnn:                    # task learning: fast, and the same at every position
    networks: 2           # one for each orientation
    rate: 0.001

conditions:               # "reversed" swaps the two answers
  ori1_loc1: {angle: 45, location: 1, network: 1}
  ori1_loc2: {angle: 45, location: 2, network: 1}
  ori2_loc1: {angle: 135, location: 1, network: 2, reversed: true}
  ori2_loc2: {angle: 135, location: 2, network: 2, reversed: true}

phases:                   # a session is 20 batches of 16 trials unless it says otherwise
  pre-training:           # 20 rounds of one batch of each condition
    train: [ori1_loc1, ori2_loc2, ori1_loc2, ori2_loc1]
    networks: [1, 1, 2, 2]  # each CNN gets both orientations, as in the authors' program
    levels: [9]
    sessions: 1
    batches: 80
  training:
    train: [ori1_loc1]
    levels: [9]
    sessions: 10
    reset_optimiser: true
    rest: {stages: [gain], batches: 21}  # the gain does not learn at first
  double-training:
    train: [ori2_loc2]
    levels: [9]
    sessions: 10

tests:
  thresholds:             # after every session; tests teach nothing
    method: constant-stimuli
    trials: 20            # of each sign at each level
    criterion: 0.8
    estimator: posterior  # "least-squares" is the published fit
  gain:
    method: weights       # the Hebbian gain at each position

findings:                 # judged on the means; see docs/formulas.md
  - finding: Training lowers the trained threshold
    measured: threshold[training, ori1_loc1]
    published: 4.1
    holds: measured < 5.5
  - finding: It does not transfer to a new location
    measured: threshold[training, ori1_loc2]
    published: 16.9
    holds: measured > 12
  - finding: It does not transfer to a new orientation
    measured: threshold[training, ori2_loc1]
    published: 20.8
    holds: measured > 12
  - finding: It does not transfer to both at once
    measured: threshold[training, ori2_loc2]
    published: 20.5
    holds: measured > 12
  - finding: After double training it transfers to the new location
    measured: threshold[double-training, ori1_loc2]
    published: 6.3
    holds: measured < 8.5
  - finding: The second task transfers to the first location
    measured: threshold[double-training, ori2_loc1]
    published: 14.0
    holds: measured < 15
  - finding: That transfer is as slight as published (within 2 levels)
    measured: threshold[double-training, ori2_loc1]
    published: 14.0
    holds: abs(mean(measured) - 14.0) < 2
  - finding: The first task is kept
    measured: threshold[double-training, ori1_loc1]
    published: 4.7
    holds: measured < 7
  - finding: The second task is learnt
    measured: threshold[double-training, ori2_loc2]
    published: 4.6
    holds: measured < 5.5

published:
  thresholds:
    measure: threshold
    across: condition
    columns: [ori1_loc1, ori1_loc2, ori2_loc1, ori2_loc2]
    rows:
      training: [4.1, 16.9, 20.8, 20.5]
      double-training: [4.7, 6.3, 14.0, 4.6]
  improvements:
    measure: improvement
    across: condition
    columns: [ori1_loc1, ori1_loc2, ori2_loc1, ori2_loc2]
    rows:
      training: [76, -1, -6, -7]
  improvements after double training:
    measure: improvement
    across: condition
    columns: [ori1_loc2, ori2_loc1, ori2_loc2]
    rows:
      double-training: [62, 24, 72]

figures:                  # the report adds others for whatever else was measured
  thresholds:
    measure: threshold
    series: condition
    published: thresholds
    caption: Thresholds by session. Session 0 is the end of pre-training.
  improvement:
    kind: bars
    measure: improvement[training, double-training]
    x: condition
    series: phase
    published: [improvements, improvements after double training]
    caption: Improvement of the threshold since pre-training.
