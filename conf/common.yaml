# What every command that makes a run shares.
defaults:
  - dataset: d13
  - _self_

seed: 0
plot_format: null # pdf or svg: save each plot in that format too
experiment: null # a study in experiments/
skip_finished: false # skip a job that has finished with the same config, data and code
