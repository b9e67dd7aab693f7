# python train.py experiment=control
# Run time: 15 seconds on two cores
title: Shuffled labels, which must land at chance
sweeps:
  - dataset=d13 features=row9 model=lightgbm shuffle_labels=true seed=0,1,2,3,4 split.folds=3
fast: dataset.max_D=30000 seed=0
