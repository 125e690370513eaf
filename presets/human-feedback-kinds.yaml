format: 1
title: Feedback by block works as well as by trial, and random feedback prevents learning
description: >-
  People train on a Vernier task near threshold. They learn about as well from a score after each block as from feedback
  on every trial, and not at all if the feedback is unrelated to their answers. The result is second-hand, and the
  stimulus here is a Gabor Vernier, where theirs was two lines.
citation: >-
  Herzog & Fahle (1997). The role of feedback in learning a vernier discrimination task. Vision Research 37:2133.
# It has no model of its own: give one with --model, or use `percept score`. Settings marked "choice" are Percept's.
observers: 20
seed: 1

people: {first_threshold: 0.06, phase: training, known: choice}

stimulus:
  type: patches
  task: vernier
  pixels_per_degree: 20   # choice
  width: 3.2
  frequency: 3
  sigma: 0.29
  contrast: 0.47
  phase: 90
  separation: 1.333
  noise_sd: 0
  levels: [0.005, 0.045, 0.16]

conditions:
  vernier: {}

phases:
  training: {levels: [0.045], sessions: 20, batches: 5, unit: block}  # choice: blocks of 80 trials

tests:                    # choice: these teach nothing
  first: {method: staircase, steps: log, at: [0], every: 0}
  accuracy: {method: accuracy, levels: [0.045], trials: 200, at: [0], every: 10}

factors:
  feedback: {key: phases.training.feedback, values: [always, by-block, random]}

measures:
  learnt: 100 * (accuracy[test=accuracy, step=20] - accuracy[test=accuracy, step=0])

findings:
  - finding: Feedback on every trial raises the accuracy (points)
    measured: learnt[feedback=always]
    published: it rises
    known: quoted
    holds: exceeds(measured, 3)
  - finding: So does feedback by block (points)
    measured: learnt[feedback=by-block]
    published: it rises
    known: quoted
    holds: exceeds(measured, 3)
  - finding: The two work about equally (points)
    measured: learnt[feedback=always] - learnt[feedback=by-block]
    published: about equal
    known: quoted
    holds: equivalent(measured, 5) and exceeds(learnt[feedback=always], 3)
  - finding: Random feedback leaves the accuracy as it was (points)
    measured: learnt[feedback=random]
    published: no learning
    known: quoted
    holds: equivalent(measured, 4) and exceeds(learnt[feedback=always], 3)

figures:
  accuracy:
    measure: accuracy[test=accuracy]
    series: feedback
    caption: Accuracy at the trained offset, before, during and after the training.
