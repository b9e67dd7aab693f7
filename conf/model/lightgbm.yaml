# The paper's main learner. Any other LightGBM setting: +model.options.max_bin=1023
_target_: quadlearn.learners.LightGBM
num_leaves: 6
min_leaf_size: 10
learning_rate: 0.1
l2: 1.0
max_rounds: 3000
patience: 50
search:
  num_leaves: {low: 3, high: 64, log: true}
  min_leaf_size: {low: 2, high: 100, log: true}
  learning_rate: {low: 0.03, high: 0.5, log: true}
  l2: {low: 0.001, high: 30.0, log: true}
