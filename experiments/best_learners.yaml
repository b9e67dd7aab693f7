# python train.py experiment=best_learners
# Run time: 20 minutes on two cores
title: The best learner for each feature set that beats chance, over five seeds
sweeps:
  - dataset=d13 features=row4,row6,row7,row9,row10,row11,row12,row13,row14
    model=lightgbm,catboost,xgboost,random_forest,decision_tree,logistic,loglinear,mlp,baseline,ensemble
    seed=0,1,2,3,4 split.folds=3 hydra/launcher=joblib
fast: dataset.max_D=30000 features=row9 model=lightgbm,loglinear seed=0,1 hydra/launcher=basic
