# python train.py experiment=rows
# Run time: 1 minute on two cores
title: The 14 feature sets for $h=1$ against $h=3$
sweeps:
  - dataset=d13 features=glob(row*,exclude=row5_reflected) model=lightgbm
fast: dataset.max_D=30000 split.folds=2 model.max_rounds=20
published: # test accuracy
  accuracy:
    row1: 0.5334
    row2: 0.5487
    row3: 0.5287
    row4: 0.9121
    row5: 0.5375
    row6: 0.9938
    row7: 0.9984
    row8: 0.5345
    row9: 0.9993
    row10: 0.9990
    row11: 0.9954
    row12: 0.9955
    row13: 0.9751
    row14: 0.8846
