format: 1
title: the reweighting learner, with a rule that reaches what has been seen
description: >-
  Percept's own hybrid. To the reweighting learner it adds the dual learner's idea, a quick task-wide read-out behind slow
  gains that learn without feedback; see docs/hybrid.md.
tuned_on: [human-orientation, human-vernier, human-context, human-switch, human-feedback-accuracy, human-feedback-kinds]

features:
  type: energy
  match: true

learner:
  type: reweighting
  rate: 0.0017
  invariant_rate: 0.8
  rule: {rate: 0.0045, initial_gain: 0.02, gain_rate: 0.001, competition: 0.4}
  activation: {gain: 0.7, invariant_noise: 0.1}
  decision: {noise: 0.22, trust: 0.15}
  initial: {weight: 0.29, length: 0.65}
