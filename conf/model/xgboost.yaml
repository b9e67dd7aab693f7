# Any other XGBoost setting: +model.options.subsample=0.8
_target_: quadlearn.learners.XGBoost
depth: 3
learning_rate: 0.1
l2: 1.0
max_rounds: 3000
patience: 50
search:
  depth: {low: 2, high: 8}
  learning_rate: {low: 0.03, high: 0.5, log: true}
  l2: {low: 0.001, high: 30.0, log: true}
