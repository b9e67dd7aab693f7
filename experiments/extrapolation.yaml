# python train.py experiment=extrapolation
# Run time: 30 seconds on two cores
title: Trained on $D \le 10^6$, tested on windows up to $10^8$
sweeps:
  - dataset=d13 features=row9 model=lightgbm,loglinear,operon
    split=extrapolate split.up_to=100000000 split.windows=8 split.width=200000
fast: dataset.max_D=30000 split.up_to=300000 split.windows=2 split.width=10000 model=loglinear
