# python train.py experiment=class_groups
# Run time: 35 seconds on two cores
title: The structure of the class group
sweeps:
  - dataset=h4 features=ap,symbols model=lightgbm split.folds=3
  - dataset=imaginary dataset.target='rank4 > 0','mod(h,3) == 0' dataset.balance=interval
    features=ap,symbols model=lightgbm split.folds=3
fast: dataset.max_D=10000 dataset.size=null split.folds=2 model.max_rounds=20
