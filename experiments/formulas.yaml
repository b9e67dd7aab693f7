# python train.py experiment=formulas
# Run time: 2 minutes on two cores
title: Searching for the paper's formulas
sweeps:
  - dataset=d12_sc features=ramified model=operon plot_format=pdf
  - dataset=d13_sc features=row9 model=operon seed=0,1,2,3,4 plot_format=pdf
  - dataset=d13_sc features=row12 model=operon plot_format=pdf
fast: dataset.max_D=30000 dataset.size=null model.generations=3 model.restarts=1 model.population_size=50 seed=0
published: # test accuracy
  ramified: 0.98
  row9: 1.0
  row12: 0.998
