# Data for trying `percept curve`; see docs/group-study.md. The settings were chosen to give gradual learning within the
# tested levels, and model no real study.
title: A week of orientation training
description: >-
  Twelve observers practise a tilt task briefly with three patches, and then train on one of them for six days.
observers: 12

stimulus: {type: gabor, angle: 0, locations: 1, noise: 1, levels: [0.5, 1, 2, 4, 8, 16, 32, 45]}
learner: {type: linear, readout: {supervised: {rate: 0.0003, decay: 0}}}

conditions:
  trained: {}
  fainter: {contrast: 0.4}
  new-phase: {phase: 70}

phases:
  practice: {levels: [16, 32], sessions: 1, batches: 12}
  training: {train: [trained], sessions: 6, unit: day}

tests:
  daily: {conditions: [trained], phases: [training], at: [0]}
  before-and-after: {conditions: [fainter, new-phase], phases: [training], at: [0], every: 0}
