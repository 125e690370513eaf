# The worked example of docs/procedures.md.
title: Which interval holds the Gabor?
observers: 12

stimulus:
  type: patches           # in degrees of visual angle
  pixels_per_degree: 16
  width: 4
  task: detection         # the level is the contrast
  levels: [0.01, 1]       # a staircase stays between these
  intervals: 2
  noise_sd: 0.3
  noise_element: 0.125
  aperture: 4

features: {type: raw}
learner: {type: linear, readout: {supervised: {rate: 0.0003}}}
practice: {criterion: 0.9}

conditions:
  trained: {angle: 10}
  untrained: {angle: 70}

phases:
  pre-test:
    sessions: 1
    procedure: &staircases {method: staircase, steps: log, down: 2, step_size: 0.1, tracks: 1, blocks: 4}
  training: {train: [trained], sessions: 5, feedback: after-errors, procedure: *staircases}
  post-test: {sessions: 1, procedure: *staircases}
