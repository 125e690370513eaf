format: 1
title: Training on one long staircase or many short ones
description: >-
  The dual-learning model practises the Vernier task until it can do it, and then goes through an experiment as a person
  would: a pre-test, five days of training at one location, a test, five days of a second task at the other location,
  and a post-test. Every trial is on a 3-down 1-up staircase, and only training teaches. A training day is one
  staircase of 400 trials, which stays near threshold, or eight of 50, which each start easy. Hung and Seitz found that
  double training brings transfer after short staircases but not after long ones; that result is disputed. The claims
  below are theirs, as hypotheses about the model.
citation: >-
  Hung & Seitz (2014). Prolonged training at threshold promotes robust retinotopic specificity in perceptual learning.
  Journal of Neuroscience 34:8423. The stimuli and the numbers of trials are Percept's choice.
observers: 100
seed: 1

model: dual-learning
practice: {criterion: 0.98}   # right at the easiest level, in each condition

stimulus:
  type: vernier
  locations: 2
  level_sets: offset      # in pixels
  levels: [1, 40]         # the ends of the staircases
  noise: 0.6

conditions:
  trained: {angle: 45, location: 1, network: 1}
  new_location: {angle: 45, location: 2, network: 1}
  second_task: {angle: 135, location: 2, network: 2}

phases:
  pre-test:
    sessions: 1
    frozen: &learning [gain, cnn]
    procedure: &test      # three staircases of each condition, in turn
      {method: staircase, steps: log, step_size: 0.05, first_step_size: 0.15, tracks: 1, blocks: 3}
  training:
    train: [trained]
    sessions: 5
    unit: day
    procedure: &training
      {method: staircase, steps: log, step_size: 0.05, first_step_size: 0.15, tracks: 1, reversals: 0}
  mid-test: {sessions: 1, frozen: *learning, procedure: *test}
  double-training: {train: [second_task], sessions: 5, unit: day, procedure: *training}
  post-test: {sessions: 1, unit: day, frozen: *learning, procedure: *test}

factors:
  staircases:
    levels:
      long:
        training.procedure: &long {blocks: 1, most_trials: 400}
        double-training.procedure: *long
      short:
        training.procedure: &short {blocks: 8, most_trials: 50}
        double-training.procedure: *short

measures:                 # how many times lower a threshold is than in the pre-test, in log10 units
  learning: log10(threshold[pre-test, trained] / threshold[mid-test, trained])
  transfer: log10(threshold[pre-test, new_location] / threshold[post-test, new_location])

findings:
  - finding: The observers can do the task before training (share of first thresholds in range)
    measured: in_range[pre-test]
    holds: measured >= 0.9
  - finding: Long staircases lower the trained threshold (log10 units)
    measured: learning[staircases=long]
    holds: mean(measured) > 0.05 and t_test(measured) < 0.05
  - finding: So do short ones
    measured: learning[staircases=short]
    holds: mean(measured) > 0.05 and t_test(measured) < 0.05
  - finding: After short staircases, double training brings transfer to the new location
    measured: transfer[staircases=short]
    holds: mean(measured) > 0.05 and t_test(measured) < 0.05
  - finding: After long ones, the new location is as it was (within 0.1 log10 units)
    measured: transfer[staircases=long]
    holds: abs(mean(measured)) < 0.1 and t_test(measured - 0.1) < 0.1 and t_test(measured + 0.1) < 0.1  # equivalence
  - finding: Short staircases transfer more than long ones
    measured: mean(transfer[staircases=short]) - mean(transfer[staircases=long])
    holds: measured > 0 and t_test(transfer[staircases=short], transfer[staircases=long]) < 0.05

figures:
  thresholds:
    measure: threshold
    series: condition
    panels: staircases
    geometric: true
    y_limits: [1, 50]
    caption: Thresholds from the staircases of each day. The staircases cannot pass 40 pixels.
