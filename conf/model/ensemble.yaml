# The mean of the three boosters' probabilities.
_target_: sklearn.ensemble.VotingClassifier
voting: soft
estimators:
  - [lightgbm, {_target_: quadlearn.learners.LightGBM}]
  - [xgboost, {_target_: quadlearn.learners.XGBoost}]
  - [catboost, {_target_: quadlearn.learners.CatBoost}]
search:
  lightgbm__num_leaves: {low: 3, high: 64, log: true}
  xgboost__depth: {low: 2, high: 8}
  catboost__depth: {low: 2, high: 8}
