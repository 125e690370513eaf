format: 1
title: Varied training transfers to an untrained condition
description: >-
  Observers practise seven conditions, mixed within every batch in random or rotating order. The Hebbian gain favours
  no location, so the eighth condition, which they never practise, improves too.
citation: >-
  Liu, Lyu, Yu & Wu (2024). To Learn or Not to Learn, That is the Question: A Feature-Task Dual Learning Model of
  Perceptual Learning. NeurIPS. Values were read from the authors' figures.
observers: 100
seed: 1

stimulus:
  type: vernier           # two Gabor patches: which way are they offset?
  locations: 4            # tiles of 200 x 200 pixels, one above another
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
    networks: 1           # one for both orientations
    rate: 0.001

conditions:               # "reversed" swaps the two answers
  ori1_loc1: {angle: 45, location: 1}
  ori1_loc2: {angle: 45, location: 2}
  ori1_loc3: {angle: 45, location: 3}
  ori1_loc4: {angle: 45, location: 4}
  ori2_loc1: {angle: 135, location: 1, reversed: true}
  ori2_loc2: {angle: 135, location: 2, reversed: true}
  ori2_loc3: {angle: 135, location: 3, reversed: true}
  ori2_loc4: {angle: 135, location: 4, reversed: true}
  trained:                # an even mix of the seven, for testing them together
    mix: &seven [ori2_loc1, ori1_loc2, ori2_loc2, ori1_loc3, ori2_loc3, ori1_loc4, ori2_loc4]

phases:                   # a session is 20 batches of 16 trials unless it says otherwise
  pre-training:           # 10 rounds of one batch of each condition
    train: [ori1_loc1, ori1_loc2, ori1_loc3, ori1_loc4, ori2_loc1, ori2_loc2, ori2_loc3, ori2_loc4]
    levels: [9]
    sessions: 1
    batches: 80
  training:
    train: *seven         # the list is written out three times, and a batch is 16 of those 21
    order: random         # after a shuffle; "rotating" is after a rotation
    rotations: 20         # by 0 to 19 places
    levels: [9]
    sessions: 10
    reset_optimiser: true
    rest: {stages: [gain], batches: 21}  # the gain does not learn at first

tests:
  thresholds:             # after every session; tests teach nothing
    method: constant-stimuli
    conditions: [ori1_loc1, trained]
    trials: 20            # of each sign at each level
    criterion: 0.8
    estimator: posterior  # "least-squares" is the published fit
  gain:
    method: weights       # the Hebbian gain at each position

factors:                  # a group of observers for each value
  order:
    key: phases.training.order
    values: [random, rotating]

findings:                 # judged on the means; see docs/formulas.md
  - finding: Random order transfers to the untrained condition
    measured: threshold[training, ori1_loc1, order=random]
    published: 8.7
    holds: measured < 11
  - finding: Rotating order transfers to the untrained condition
    measured: threshold[training, ori1_loc1, order=rotating]
    published: 9.7
    holds: measured < 11
  - finding: Random order teaches the trained conditions
    measured: threshold[training, trained, order=random]
    published: 8.8
    holds: measured < 11
  - finding: Rotating order teaches the trained conditions
    measured: threshold[training, trained, order=rotating]
    published: 8.5
    holds: measured < 11
  - finding: They are learnt as slowly as published (within 1 level)
    measured: threshold[training, trained]
    published: 8.65
    holds: abs(mean(measured) - 8.65) < 1

published:
  thresholds:
    measure: threshold
    across: order
    columns: [random, rotating]
    rows:
      pre-training, ori1_loc1: [21.8, 22.6]
      training, ori1_loc1: [8.7, 9.7]
      training, trained: [8.8, 8.5]

figures:
  thresholds:
    measure: threshold
    series: condition
    panels: order
    published: thresholds
    caption: Thresholds by session. Session 0 is the end of pre-training.
  improvement:
    kind: bars
    measure: improvement
    x: order
    series: condition
    caption: Improvement of the threshold since pre-training.
