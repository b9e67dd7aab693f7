# python train.py experiment=exact_formulas
# Run time: 45 seconds on two cores
title: An exact rule for $h=1$ against $h=2$, and the class number formula from $h=1$ to 8
sweeps:
  - dataset=d12_sc features=residues model=operon plot_format=pdf
  - dataset=d1to8 features=row9 model=operon plot_format=pdf
fast: dataset.max_D=30000 dataset.size=null model.generations=3 model.restarts=1 model.population_size=50
