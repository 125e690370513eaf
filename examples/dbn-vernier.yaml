# The deep belief network on Gabor features of Vernier stimuli, with thresholds measured as for the CNN.
title: The deep belief network learns a Vernier task
observers: 12

stimulus: {type: vernier, locations: 2}
features: {type: gabor-bank}
learner:
  type: dbn
  first: {epochs: 2000}   # on noisy trials of both locations
  top: {units: 10, mix: 0.01}

conditions:
  trained: {location: 1}
  untrained: {location: 2}

phases:
  training: {train: [trained], levels: [9], sessions: 10, batches: 400, record_every: 1}

tests:
  thresholds: {method: constant-stimuli, at: [0]}

findings:
  - finding: Training brings the threshold into the tested range
    measured: threshold[trained]
    holds: measured < 9
  - finding: It transfers to the other location
    measured: threshold[untrained]
    holds: measured < 9
