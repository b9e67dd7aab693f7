# python train.py experiment=continued_fraction
# Run time: 45 seconds on two cores
title: $h=1$ against $h=3$ without the regulator, by steps of the continued fraction
sweeps:
  - dataset=d13 features=cf model=lightgbm features.steps=5,10,20,40,80,160 seed=0,1,2,3,4
    split.folds=3 hydra/launcher=joblib
fast: dataset.max_D=30000 features.steps=5,20 seed=0 hydra/launcher=basic
