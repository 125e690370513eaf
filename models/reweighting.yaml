format: 1
title: fixed energy channels, whose weights are learnt by a Hebbian rule with feedback and bias control
description: >-
  Percept's reconstruction of the Augmented Hebbian Reweighting Model and the Integrated Reweighting Theory. Its equations
  were not checked against the papers, and it is not the authors' model; see docs/reweighting.md.
citation: >-
  After Petrov, Dosher & Lu (2005), Psychological Review 112:715, and Dosher, Jeter, Liu & Lu (2013), PNAS 110:13678.
tuned_on: [human-context, human-switch, human-feedback-accuracy]  # the defaults were adjusted on these

features:
  type: energy            # 12 orientations by 5 frequencies, for each location and for all
  match: true             # scaled to the stimuli, with a grid of pools for a Vernier

learner:
  type: reweighting
  rate: 0.0016
  decision: {noise: 0.17, bias_control: 2.2, feedback_weight: 1.8}
