format: 1
title: a slow Hebbian gain for each position, under a fast CNN for each task
citation: >-
  Liu, Lyu, Yu & Wu (2024). To Learn or Not to Learn, That is the Question: A Feature-Task Dual Learning Model of
  Perceptual Learning. NeurIPS.

features:
  type: gabor-bank
  match: true             # scale the published bank to the stimuli's wavelength

learner:
  type: cnn
  gain: {rule: competitive, rate: 0.3}
  cnn: {rate: 0.001}

practice:                 # Percept's choice, in place of the paper's fixed pre-training
  criterion: 0.9
  trials: 30000           # in all
  frozen: [gain]          # the task is learnt, but no position is favoured
