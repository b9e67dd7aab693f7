# python train.py experiment=unit_norm
# Run time: 20 seconds on two cores
title: The norm of the unit when two primes ramify
sweeps:
  - dataset=two_primes features=ap,ap_symbol model=lightgbm split.folds=3
  - dataset=two_primes features=ap_symbol model=decision_tree model.max_leaf_nodes=2 split.folds=3
claims:
  - claim: norm == -1
    where: n_d == 2 and mod(p1,4) == 1 and kronecker(p1,p2) == -1
    max_D: 10000000
fast: dataset.max_D=30000 split.folds=2
