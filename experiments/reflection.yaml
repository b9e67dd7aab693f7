# python train.py experiment=reflection
# Run time: 3 minutes on two cores
title: $h=1$ against $h=3$ without the regulator, by reflection
sweeps:
  - dataset=d13 features=row5,row5_reflected,reflection,reflection_cf model=lightgbm
    seed=0,1,2,3,4 split.folds=3 hydra/launcher=joblib
  - dataset=d13 features=row5_reflected model=lightgbm shuffle_labels=true
    seed=0,1,2,3,4 split.folds=3 hydra/launcher=joblib
  - dataset=d15,d17 features=zeta_values model=lightgbm
    seed=0,1,2,3,4 split.folds=3 hydra/launcher=joblib
  - dataset=d13 model=decision_tree seed=0,1,2,3,4 split.folds=3 hydra/launcher=joblib
    features.columns=[mod(h_minus3_from100,3)],[mod(h_minus3_from300,3)],[mod(h_minus3_from500,3)]
  - dataset=d13 model=decision_tree seed=0,1,2,3,4 split.folds=3 hydra/launcher=joblib
    features.columns=[mod(h_minus3_from700,3)],[mod(h_minus3_from1000,3)]
  - dataset=d13 model=decision_tree seed=0,1,2,3,4 split.folds=3 hydra/launcher=joblib
    features.columns=[mod(h_minus3_from1500,3)],[mod(h_minus3_from2000,3)]
  - dataset=d13 features=reflection,row5_reflected model=lightgbm split.folds=3
    split=extrapolate split.up_to=100000000 split.windows=4 split.width=200000
  - dataset=d13 features=twist_residues model=lightgbm split.folds=3 plot_format=pdf
  - dataset=d13 features=twists model=operon
claims:
  - {claim: "mod(h_minus3,3) == 0", where: "mod(h,3) == 0", max_D: 10000000}
  - {claim: zeta1_mod3 == 0, where: "mod(h,3) == 0", max_D: 10000000}
  - {claim: zeta3_mod5 == 0, where: "mod(h,5) == 0", max_D: 10000000}
fast: dataset.max_D=30000 seed=0 split.folds=2 hydra/launcher=basic
