# The deep belief network on a folder of images. Any folder with a manifest.csv will do; to make one:
#   percept stimuli shapes --out my-shapes --jitter 1 --repeats 5
#   percept run examples/dbn-images.yaml --set stimulus.folder=my-shapes --out runs/my-shapes
title: The deep belief network learns from a folder of images
observers: 12

stimulus:
  type: images
  folder: my-shapes       # from this file's folder
  label_column: shape
  held_out: 0.2           # tests use only these images

features: {type: raw}
learner:
  type: dbn
  first: {epochs: 3000}
  top: {units: 50, mix: 0.01}

conditions:
  images: {}

phases:
  training: {order: shuffled, sessions: 20, batches: 250, trials: 64, record_every: 1}

tests:
  accuracy: {method: accuracy, trials: 64, at: [0]}
  representation: {method: reconstruction, every: 0}

findings:
  - finding: It sorts most held-out images correctly (chance is 0.25)
    measured: accuracy
    holds: measured > 0.5
