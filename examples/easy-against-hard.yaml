# Easy against hard training, with thresholds from staircases as in the human studies.
title: Easy against hard training
description: >-
  Three groups practise one Vernier condition for the same number of trials: at the easiest level, at a hard one, or at
  the easiest and then the hard one.
observers: 50

stimulus: {type: vernier, locations: 2, levels: 0..9}
learner: {type: cnn}

conditions:
  trained: {location: 1}
  untrained: {location: 2}

phases:
  first-half: {train: [trained], sessions: 5}
  second-half: {train: [trained], sessions: 5}

tests:
  thresholds:
    method: staircase     # 3-down 1-up, which finds 79 % correct
    tracks: 8
    at: [0]

factors:
  difficulty:
    levels:
      easy: {first-half.levels: [9], second-half.levels: [9]}
      hard: {first-half.levels: [2], second-half.levels: [2]}
      easy-then-hard: {first-half.levels: [9], second-half.levels: [2]}

findings:
  - finding: Easy training ends with a lower threshold than hard training
    measured: mean(threshold[trained, difficulty=hard]) - mean(threshold[trained, difficulty=easy])
    holds: measured > 0 and t_test(threshold[trained, difficulty=hard], threshold[trained, difficulty=easy]) < 0.05
  - finding: An easy start helps with the hard level
    measured: mean(threshold[trained, difficulty=hard]) - mean(threshold[trained, difficulty=easy-then-hard])
    holds: >-
      measured > 0 and t_test(threshold[trained, difficulty=hard], threshold[trained, difficulty=easy-then-hard]) < 0.05
