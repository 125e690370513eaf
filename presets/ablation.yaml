format: 1
title: What feature learning and task learning each contribute
description: >-
  Observers practise one condition with only the CNN learning (task), with only the Hebbian gain learning under a
  CNN that already knows the task (feature), or with both. The authors released no program for this experiment, so
  its settings are Percept's own.
citation: >-
  Liu, Lyu, Yu & Wu (2024). To Learn or Not to Learn, That is the Question: A Feature-Task Dual Learning Model of
  Perceptual Learning. NeurIPS.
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

conditions:               # ori1 is trained; mid and ori2 are 45 and 90 degrees away from it
  ori1_loc1: {angle: 45, location: 1}
  ori1_loc2: {angle: 45, location: 2}
  ori1_loc3: {angle: 45, location: 3}
  ori1_loc4: {angle: 45, location: 4}
  mid_loc1: {angle: 90, location: 1}
  mid_loc2: {angle: 90, location: 2}
  mid_loc3: {angle: 90, location: 3}
  mid_loc4: {angle: 90, location: 4}
  ori2_loc1: {angle: 135, location: 1, reversed: true}
  ori2_loc2: {angle: 135, location: 2, reversed: true}
  ori2_loc3: {angle: 135, location: 3, reversed: true}
  ori2_loc4: {angle: 135, location: 4, reversed: true}

phases:                   # each step is one batch of 16 trials
  task-training:          # only the "feature" group has this phase
    train: [ori1_loc1]
    levels: [9]
    sessions: 0
    batches: 200
    frozen: [gain]
  training:
    train: [ori1_loc1]
    levels: [9]
    sessions: 200
    batches: 1
    unit: batch

tests:
  trained:                # after every batch, to see when it is learnt
    method: accuracy
    conditions: [ori1_loc1]
    phases: [training]
    levels: [9]
    trials: 24            # of each sign
    at: [0]
    goal: 0.9
  untrained:
    method: accuracy
    conditions: [ori1_loc2, ori1_loc3, ori1_loc4]
    phases: [training]
    levels: [9]
    trials: 24
    at: [0]
    every: 10
  representation:         # how like the features are before and after the gain
    method: similarity
    phases: [training]
    levels: [9]
    at: [0]
    every: 25
  gain:
    method: weights
    phases: [training]
    at: [0]
    every: 20

factors:
  learning:
    levels:
      task: {phases.training.frozen: [gain]}
      feature: {phases.task-training.sessions: 1, phases.training.frozen: [cnn]}
      both: {}

findings:                 # judged on the means; see docs/formulas.md
  - finding: Task learning masters the trained location
    measured: accuracy[ori1_loc1, learning=task]
    published: high
    holds: measured > 0.9
  - finding: Task learning transfers to every other location
    measured: accuracy[ori1_loc2, ori1_loc3, ori1_loc4, learning=task]
    published: high
    holds: >-
      min(accuracy[ori1_loc2, learning=task], accuracy[ori1_loc3, learning=task],
      accuracy[ori1_loc4, learning=task]) > 0.9
  - finding: Feature learning is specific (trained less untrained)
    measured: >-
      mean(accuracy[ori1_loc1, learning=feature]) - mean(accuracy[ori1_loc2, ori1_loc3, ori1_loc4, learning=feature])
    published: high v near chance
    holds: measured > 0.15
  - finding: Both together are specific (trained less untrained)
    measured: >-
      mean(accuracy[ori1_loc1, learning=both]) - mean(accuracy[ori1_loc2, ori1_loc3, ori1_loc4, learning=both])
    published: high v falling
    holds: measured > 0.15
  - finding: Feature learning leaves untrained locations near chance
    measured: accuracy[ori1_loc2, ori1_loc3, ori1_loc4, learning=feature]
    published: near chance
    holds: measured < 0.6
  - finding: Feature learning keeps the trained representation more
    measured: >-
      mean(similarity[ori1_loc1, learning=both]) - mean(similarity[ori1_loc2, ori1_loc3, ori1_loc4, learning=both])
    holds: measured > 0

figures:
  accuracy:
    measure: accuracy
    series: condition
    panels: learning
    caption: Accuracy at the easiest level, at the trained location and the other three.
  accuracy-by-location:
    kind: bars
    measure: accuracy
    x: location
    series: learning
    caption: Accuracy at the end. Location 1 was trained.
  similarity:
    measure: similarity[learning=both]
    series: location
    panels: angle
    caption: Correlation of the features before and after the gain, when both stages learn. 45 degrees was trained.
  similarity-by-location:
    kind: map
    measure: similarity
    x: location
    y: angle
    panels: learning
    caption: The same correlation at the end, for each group.
