format: 1
title: Transfer and forgetting when the sorting rule changes
description: >-
  Observers sort shapes by shape, and then by size, with perception (the top RBM) either frozen or still learning.
  Granato et al. leave these two tests for later, so nothing here is published. Transfer is the mean reward on the
  second rule over its first 1000 epochs, less that of a beginner on the same rule. Forgetting is the fall in accuracy on
  the first rule, which shares its four actions with the second.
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

conditions:               # the same images, sorted by two rules
  shape: {rule: shape}
  size: {rule: size}

phases:                   # an epoch shows the 64 images once, and the observer learns after each
  first-rule: &epochs
    train: [shape]
    order: listed
    sessions: 7500
    batches: 1
    trials: 64
    unit: epoch
    record_every: 100
  second-rule:
    <<: *epochs
    train: [size]
  return:                 # how fast the first rule comes back shows what perception has kept
    <<: *epochs
    sessions: 1000
    frozen: [perception]

tests:
  accuracy:
    method: accuracy
    trials: 64            # of each class
    every: 500
  representation:
    method: reconstruction
    phases: [first-rule, second-rule]
    every: 0

factors:
  perception:
    paired: true          # the same observers, up to the switch
    levels:
      frozen: {phases.second-rule.frozen: [perception]}
      learning: {}
      beginner: {phases.first-rule.sessions: 0}  # the control, which meets the second rule first
  level:                  # from all unsupervised to all reinforcement
    separate: true
    levels:
      L0: {learner.top.mix: 1}
      L1: {learner.top.mix: 0.1}
      L2: {learner.top.mix: 0.01}
      L3: {learner.top.mix: 0.001}
      L4: {learner.top.mix: 0}

measures:                 # worked out for each observer
  forgetting: accuracy[first-rule, shape] - accuracy[second-rule, shape]
  early_reward: reward[second-rule, step=1..1000]
  relearning: reward[return, step=1..1000]

findings:                 # hypotheses, judged at each mix
  - finding: Earlier training helps with the new rule, perception learning
    measured: early_reward[perception=learning] - early_reward[perception=beginner]
    holds: measured > 0 and t_test(measured) < 0.05
  - finding: Earlier training helps with the new rule, perception frozen
    measured: early_reward[perception=frozen] - early_reward[perception=beginner]
    holds: measured > 0 and t_test(measured) < 0.05
  - finding: The new rule ends better when perception learns
    measured: final_reward[second-rule, perception=learning] - final_reward[second-rule, perception=frozen]
    holds: measured > 0 and t_test(measured) < 0.05
  - finding: More is forgotten when perception learns
    measured: forgetting[perception=learning] - forgetting[perception=frozen]
    holds: measured > 0 and t_test(measured) < 0.05
  - finding: The first rule comes back faster if perception was frozen
    measured: relearning[perception=frozen] - relearning[perception=learning]
    holds: measured > 0 and t_test(measured) < 0.05

figures:
  reward:
    measure: reward[perception=frozen, perception=learning]
    series: perception
    panels: level
    caption: Reward on the first rule, the second, and the first again with perception frozen.
  transfer:
    measure: early_reward
    x: level
    series: perception
    caption: Mean reward over the first 1000 epochs of the second rule. Transfer is the height above the beginners.
  forgetting:
    measure: forgetting
    x: level
    series: perception
    caption: The fall in accuracy on the first rule while the second is learnt.
