# Simulation C of docs/reweighting.md.
title: The reweighting learner at 65 and 85 % correct, with and without feedback
observers: 40

stimulus:
  {type: patches, pixels_per_degree: 22.2222, width: 2.88, frequency: 2, sigma: 0.4, phase: -90, angle: -45, tilt: 10,
   level_sets: contrast, levels: [0.001, 1], noise_sd: 0.2, noise_element: 0.09}
features: {type: energy, angles: -90..0:15, invariant.enabled: false}
learner: {type: reweighting}

conditions: {scored: {}, easy: {}}

phases:
  warm-up:
    train: [scored]
    sessions: 1
    frozen: [specific]
    procedure: &track     # 0.1 in natural logarithms
      {method: weighted-staircase, accuracy: 0.65, step_size: 0.04343, start: 0.4, carry_over: true, early_reversals: 0,
       most_trials: 320}
  training: {train: [scored], sessions: 6, unit: day, procedure: *track}

factors:
  training:
    levels:
      "65": {}
      65-none: &none {warm-up.feedback: never, training.feedback: never}
      "85": &easy {warm-up.procedure.accuracy: 0.85, training.procedure.accuracy: 0.85}
      85-none: {<<: [*easy, *none]}
      85-random: {<<: *easy, warm-up.feedback: random, training.feedback: random}
      mixed: &mixed
        phases.warm-up: {train: [scored, easy], order: rotating, procedure.accuracy: [0.65, 0.85]}
        phases.training: {train: [scored, easy], order: rotating, procedure: {accuracy: [0.65, 0.85], most_trials: 160}}
      mixed-none: {<<: [*mixed, *none]}
