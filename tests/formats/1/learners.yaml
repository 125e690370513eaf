# A tiny experiment on all three learners. The other files in this folder were written from it in format 1, and every
# later release must open them, so they are never regenerated.
format: 1
title: Three tiny learners
observers: 2
save_observers: true

stimulus: {type: vernier, locations: 1, tile: 24, levels: 0..2, step: 0.5, jitter: 0, separation: 12, window: 12,
           sigma: 3, frequency: 0.12, noise: 0.05}
features: {type: gabor-bank, orientations: 7, height: 8, stride: 3, sigma: 3, frequency: 0.12}

conditions:
  pair: {}

phases:
  training: {levels: [2], sessions: 2, batches: 100, record_every: 1}

tests:
  thresholds: {method: constant-stimuli, at: [0], mu_max: 6, sigma_max: 3}

factors:
  learner:
    levels:
      cnn: {learner: {type: cnn, gain.rate: 0.01, cnn: {rate: 0.01, first_channels: 3, second_channels: 3}}}
      dbn: {learner: {type: dbn, first: {units: 8, epochs: 500, rate: 0.1}, top.units: 4, critic.units: 3}}
      linear: {learner: {type: linear, hidden: {units: 3, supervised.rate: 0.01}, readout.supervised.rate: 0.01}}

findings:
  - {finding: They learn, measured: accuracy, holds: measured > 0.6}
