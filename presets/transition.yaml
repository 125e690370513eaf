format: 1
title: Longer training turns transfer into specificity
description: >-
  Four groups practise one condition in heavy noise for 2, 4, 8 or 12 sessions, then switch to a new location and
  orientation. The longer the first training, the less they learn of the second task.
citation: >-
  Liu, Lyu, Yu & Wu (2024). To Learn or Not to Learn, That is the Question: A Feature-Task Dual Learning Model of
  Perceptual Learning. NeurIPS. Values were read from the authors' figures.
observers: 100
seed: 1

stimulus:
  type: vernier           # two Gabor patches: which way are they offset?
  locations: 2            # tiles of 200 x 200 pixels, one above another
  levels: 0..9            # at level D the patches are about 4 (D + 1) pixels apart
  noise: 2                # the pixel noise has twice this sd

features:
  type: gabor-bank        # 18 orientations at every tenth row

learner:
  type: cnn
  gain:                   # feature learning: slow, and specific to a position
    rule: competitive     # the rule of the authors' program; "printed" is the paper's
    rate: 3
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
    sessions: 2
    reset_optimiser: true
    rest: {stages: [gain], batches: 21}  # the gain does not learn at first
  transfer:
    train: [ori2_loc2]
    levels: [9]
    sessions: 10

tests:
  thresholds:             # after every session; tests teach nothing
    method: constant-stimuli
    conditions: [ori1_loc1, ori2_loc2]
    trials: 20            # of each sign at each level
    criterion: 0.8
    estimator: posterior  # "least-squares" is the published fit
  gain:
    method: weights       # the Hebbian gain at each position

factors:                  # a group of observers for each value
  sessions:
    key: phases.training.sessions
    values: [2, 4, 8, 12]
    # The same observers in every group. The paper's groups are independent, and 100 of those cannot reliably order
    # means that are one level apart. Pairing changes no expected value. The findings keep the paper's unpaired test.
    paired: true

measures:                 # worked out for each observer
  transfer_improvement_percent: >-
    100 * (1 - threshold[transfer, ori2_loc2] / threshold[transfer, ori2_loc2, step=1])

findings:                 # judged on the means; see docs/formulas.md
  - finding: The final threshold rises with the sessions (least rise)
    measured: least_rise(threshold[transfer, ori2_loc2], sessions)
    published: 2.1
    holds: measured > 0
  - finding: 12 sessions end more than 3 levels above 2
    measured: mean(threshold[transfer, ori2_loc2, sessions=12]) - mean(threshold[transfer, ori2_loc2, sessions=2])
    published: 7.7
    holds: measured > 3
  - finding: 2 and 4 sessions differ (p)
    measured: welch(threshold[transfer, ori2_loc2, sessions=2], threshold[transfer, ori2_loc2, sessions=4])
    published: 0.0054
    holds: measured < 0.05
  - finding: 4 and 8 sessions differ (p)
    measured: welch(threshold[transfer, ori2_loc2, sessions=4], threshold[transfer, ori2_loc2, sessions=8])
    published: 0.00026
    holds: measured < 0.05
  - finding: 8 and 12 sessions differ (p)
    measured: welch(threshold[transfer, ori2_loc2, sessions=8], threshold[transfer, ori2_loc2, sessions=12])
    published: 0.02
    holds: measured < 0.05
  - finding: 2 and 12 sessions differ (p)
    measured: welch(threshold[transfer, ori2_loc2, sessions=2], threshold[transfer, ori2_loc2, sessions=12])
    published: 2e-21
    holds: measured < 0.05
  - finding: Improvement in transfer falls from 2 to 12 sessions (points)
    measured: >-
      mean(transfer_improvement_percent[sessions=2]) - mean(transfer_improvement_percent[sessions=12])
    published: 33
    holds: measured > 0

published:
  thresholds:
    measure: threshold
    across: sessions
    columns: [2, 4, 8, 12]
    rows:
      transfer, ori2_loc2: [10.8, 12.9, 16.3, 18.5]
  improvements:
    measure: transfer_improvement_percent
    across: sessions
    columns: [2, 4, 8, 12]
    rows:
      all: [42, 37, 20, 9]

comparisons:
  final threshold:
    measure: threshold[transfer, ori2_loc2]
    across: sessions

figures:
  training:
    measure: threshold[pre-training, training, ori1_loc1]
    series: sessions
    caption: >-
      Thresholds of the first task while it is trained. Session 0 is the end of pre-training. Paired groups are the
      same observers, so their curves coincide.
  transfer:
    measure: threshold[transfer, ori2_loc2]
    series: sessions
    published: thresholds
    caption: Thresholds of the second task, by the length of the first training.
  improvement:
    kind: bars
    measure: transfer_improvement_percent
    x: sessions
    published: improvements
    caption: Improvement of the second task from its first session to its tenth, in per cent.
