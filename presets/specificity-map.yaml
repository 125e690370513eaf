format: 1
title: How transfer depends on the Hebbian rate and the length of training
description: >-
  The specificity experiment over a grid of Hebbian rates and numbers of sessions. The transfer index is the
  improvement at the untrained location over that at the trained one: 1 is full transfer and 0 none. The paper has no
  such map.
citation: >-
  Liu, Lyu, Yu & Wu (2024). To Learn or Not to Learn, That is the Question: A Feature-Task Dual Learning Model of
  Perceptual Learning. NeurIPS.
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
    networks: [1, 1, 2, 2]  # crossed, as in the authors' program
    levels: [9]
    sessions: 1
    batches: 80
  training:
    train: [ori1_loc1]
    levels: [9]
    sessions: 10
    reset_optimiser: true
    rest: {stages: [gain], batches: 21}  # the gain does not learn at first

tests:
  thresholds:             # at the end of each phase; tests teach nothing
    method: constant-stimuli
    conditions: [ori1_loc1, ori1_loc2]
    every: 0
    trials: 20            # of each sign at each level
    criterion: 0.8
    estimator: posterior  # "least-squares" is the published fit

factors:                  # "paired" runs the same observers in every cell, which makes the map smoother
  rate:
    key: learner.gain.rate
    values: [0, 0.03, 0.1, 0.2, 0.3, 0.6, 1, 3]
    paired: true
  sessions:
    key: phases.training.sessions
    values: [2, 4, 6, 8, 10, 14, 20]
    paired: true

measures:                 # worked out for each observer
  transfer_index: improvement[ori1_loc2] / improvement[ori1_loc1]

findings:                 # judged on the means; see docs/formulas.md
  - finding: Without feature learning, transfer is full (median)
    measured: median(transfer_index[rate=0, sessions=10])
    holds: measured > 0.8
  - finding: At the published settings it is slight (median)
    measured: median(transfer_index[rate=0.3, sessions=10])
    holds: measured < 0.5
  - finding: At the published rate it fades with training (4 less 20 sessions)
    measured: median(transfer_index[rate=0.3, sessions=4]) - median(transfer_index[rate=0.3, sessions=20])
    holds: measured > 0

figures:
  transfer-map:
    kind: map
    measure: transfer_index
    x: sessions
    y: rate
    median: true          # a ratio's mean is fragile where little was learnt
    caption: The transfer index by Hebbian rate and sessions of training.
