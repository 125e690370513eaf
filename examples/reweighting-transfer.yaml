# Simulation B of docs/reweighting.md.
title: The reweighting learner after a change of position, orientation or both
observers: 100

stimulus:
  {type: patches, pixels_per_degree: 22.2222, width: 2.88, frequency: 2, sigma: 0.4, phase: -90, tilt: 5, locations: 4,
   level_sets: contrast, levels: [0.001, 1], noise_element: 0.09}
features: {type: energy, angles: -85..80:15}
learner: {type: reweighting}

conditions:               # "same" repeats "trained", so that its staircases start anew
  trained1_clear: {location: 1, angle: 35, noise_sd: 0}
  trained1_noisy: {location: 1, angle: 35, noise_sd: 0.33}
  trained2_clear: {location: 2, angle: 35, noise_sd: 0}
  trained2_noisy: {location: 2, angle: 35, noise_sd: 0.33}
  same1_clear: {location: 1, angle: 35, noise_sd: 0}
  same1_noisy: {location: 1, angle: 35, noise_sd: 0.33}
  same2_clear: {location: 2, angle: 35, noise_sd: 0}
  same2_noisy: {location: 2, angle: 35, noise_sd: 0.33}
  moved1_clear: {location: 3, angle: 35, noise_sd: 0}
  moved1_noisy: {location: 3, angle: 35, noise_sd: 0.33}
  moved2_clear: {location: 4, angle: 35, noise_sd: 0}
  moved2_noisy: {location: 4, angle: 35, noise_sd: 0.33}
  turned1_clear: {location: 1, angle: -55, noise_sd: 0}
  turned1_noisy: {location: 1, angle: -55, noise_sd: 0.33}
  turned2_clear: {location: 2, angle: -55, noise_sd: 0}
  turned2_noisy: {location: 2, angle: -55, noise_sd: 0.33}
  both1_clear: {location: 3, angle: -55, noise_sd: 0}
  both1_noisy: {location: 3, angle: -55, noise_sd: 0.33}
  both2_clear: {location: 4, angle: -55, noise_sd: 0}
  both2_noisy: {location: 4, angle: -55, noise_sd: 0.33}

phases:
  training: &blocks
    train: [trained1_clear, trained1_noisy, trained2_clear, trained2_noisy]
    sessions: 8
    unit: block
    order: shuffled
    procedure:            # steps of a factor of 0.9
      {method: staircase, steps: log, step_size: 0.045757, start: [0.3, 0.8, 0.3, 0.8], carry_over: true, tracks: 1,
       average: trials, early_trials: 50, early_reversals: 0, reversals: 0, most_trials: 150}
  switched: {<<: *blocks, train: [moved1_clear, moved1_noisy, moved2_clear, moved2_noisy]}

factors:
  change:
    levels:
      none: {switched.train: [same1_clear, same1_noisy, same2_clear, same2_noisy]}
      position: {}
      both: {switched.train: [both1_clear, both1_noisy, both2_clear, both2_noisy]}
      orientation: {switched.train: [turned1_clear, turned1_noisy, turned2_clear, turned2_noisy]}
      frozen: {training.frozen: [invariant], switched.frozen: [invariant]}
