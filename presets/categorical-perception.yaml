format: 1
title: Mixing unsupervised and reinforcement learning in categorical perception
description: >-
  A deep belief network learns to sort 64 shapes by colour, shape or size. Its top layer mixes contrastive divergence
  with REINFORCE, from all unsupervised (L0) to all reinforcement (L4).
citation: >-
  Granato, Cartoni, Da Rold, Mattera & Baldassarre (2022). Integrating unsupervised and reinforcement learning in human
  categorical perception: A computational model. PLoS ONE 17(5): e0267838.
observers: 12
seed: 1

stimulus:
  type: shapes            # 64 images: 4 colours, 4 shapes and 4 sizes

features:
  type: raw               # the pixels themselves

learner:
  type: dbn
  first:                  # trained once on all the images, then frozen
    units: 200
    epochs: 10000
  top:
    units: 10
    mix: 0.01             # 1 is all unsupervised (contrastive divergence), 0 all REINFORCE
    cd_rate: 0.001
    reinforce_rate: 0.01
    gibbs_steps: 1
  corrections:            # the authors' program has neither
    delta_in_biases: false
    true_critic_gradient: false

conditions:               # the same images, sorted by three rules
  colour: {rule: colour}
  shape: {rule: shape}
  size: {rule: size}

phases:
  training:               # an epoch shows the 64 images once, and the observer learns after each
    train: [colour]
    order: listed         # as in the authors' program; "shuffled" is what the paper prints
    sessions: 15000
    batches: 1
    trials: 64
    unit: epoch
    record_every: 100     # "reward" is the mean of these epochs; "performance" is the best single one

tests:
  representation:
    method: reconstruction
    conditions: [colour]
    every: 0              # only at the end

factors:                  # 3 x 2 x 5 groups
  rule:
    levels:
      colour: {phases.training.train: [colour], tests.representation.conditions: [colour]}
      shape: {phases.training.train: [shape], tests.representation.conditions: [shape]}
      size: {phases.training.train: [size], tests.representation.conditions: [size]}
  units:
    key: learner.top.units
    values: [10, 50]
  level:                  # from all unsupervised to all reinforcement
    levels:
      L0: {learner.top.mix: 1}
      L1: {learner.top.mix: 0.1}
      L2: {learner.top.mix: 0.01}
      L3: {learner.top.mix: 0.001}
      L4: {learner.top.mix: 0}

published:
  performance:
    measure: performance
    across: level
    columns: [L0, L1, L2, L3, L4]
    rows:
      units=10, rule=colour: [0.92, 0.92, 0.91, 0.91, 0.90]
      units=10, rule=shape: [0.75, 0.89, 0.94, 0.95, 0.93]
      units=10, rule=size: [0.76, 0.88, 0.89, 0.90, 0.86]
      units=50, rule=colour: [0.94, 0.94, 0.98, 0.95, 0.96]
      units=50, rule=shape: [0.93, 0.97, 0.97, 0.96, 0.94]
      units=50, rule=size: [0.88, 0.88, 0.90, 0.88, 0.88]

findings:                 # judged on the means; see docs/formulas.md
  - finding: Performance matches the published table (RMS gap)
    measured: rms(gaps(performance))
    holds: measured <= 0.03
  - finding: No cell is far from it (largest gap)
    measured: max(abs(gaps(performance)))
    holds: measured <= 0.06
  - finding: With 10 units the levels differ (F)
    measured: anova_f(performance[units=10], level)
    published: 47.5
    holds: anova(performance[units=10], level) < 0.05
  - finding: With 10 units L0 is worst (margin)
    measured: >-
      min(performance[units=10, level=L1], performance[units=10, level=L2],
      performance[units=10, level=L3], performance[units=10, level=L4]) - mean(performance[units=10, level=L0])
    published: 0.08
    holds: measured > 0
  - finding: With 10 units L3 is best (margin)
    measured: >-
      mean(performance[units=10, level=L3]) - max(performance[units=10, level=L0], performance[units=10, level=L1],
      performance[units=10, level=L2], performance[units=10, level=L4])
    published: 0.01
    holds: measured > 0 and t_test(performance[units=10, level=L3], performance[units=10, level=L2]) < 0.05
  - finding: With 10 units L3 beats L4
    measured: mean(performance[units=10, level=L3]) - mean(performance[units=10, level=L4])
    published: 0.02
    holds: measured > 0 and t_test(performance[units=10, level=L3], performance[units=10, level=L4]) < 0.05
  - finding: With 50 units the levels differ (F)
    measured: anova_f(performance[units=50], level)
    published: 3.85
    holds: anova(performance[units=50], level) < 0.05
  - finding: With 50 units L2 is best (margin)
    measured: >-
      mean(performance[units=50, level=L2]) - max(performance[units=50, level=L0], performance[units=50, level=L1],
      performance[units=50, level=L3], performance[units=50, level=L4])
    published: 0.02
    holds: measured > 0
  - finding: L0 leads L4 at epoch 300
    measured: mean(reward[level=L0, step=300]) - mean(reward[level=L4, step=300])
    published: L0 leads
    holds: measured > 0
  - finding: With 10 units it still leads at epoch 1000
    measured: mean(reward[units=10, level=L0, step=1000]) - mean(reward[units=10, level=L4, step=1000])
    published: L0 leads
    holds: measured > 0
  - finding: Reconstruction error rises from L0 to L4 (least rise)
    measured: least_rise(reconstruction_error, level)
    published: rises
    holds: measured > 0
  - finding: Its correlation with the level is as published (r)
    measured: trend(reconstruction_error, level)
    published: 0.68
    holds: abs(measured - 0.68) < 0.1
  - finding: With 10 units, L2 to L4 cluster by the rule (Rand index)
    measured: cluster_agreement[units=10, rule=shape, rule=size, level=L2, level=L3, level=L4]
    published: by the rule
    holds: measured > 0.5
  - finding: L0 and L1 do not, for shape and size (Rand index)
    measured: cluster_agreement[units=10, rule=shape, rule=size, level=L0, level=L1]
    published: by colour
    holds: measured < 0.2

comparisons:              # an ANOVA and every pair, with the three rules pooled
  performance:
    measure: performance
    across: level
    within: [units]

figures:
  learning-curves:
    measure: reward
    series: level
    panels: [units, rule]
    caption: Reward by epoch; chance is 0.5.
  performance:
    measure: performance
    x: level
    series: units
    panels: rule
    published: performance
    caption: The reward of the best epoch.
  reconstruction-error:
    measure: reconstruction_error
    x: level
    series: units
    panels: rule
    caption: The mean absolute difference between the images and their reconstructions.
  categorical-index:
    measure: categorical_index
    x: level
    series: units
    panels: rule
    caption: >-
      Categorical perception in the top layer: between-class less within-class distance, over their sum. 0 means that
      the classes are no further apart than their members.
