# quadlearn pca experiment=projections
# Run time: 1 minute on two cores
title: The paper's five projections
command: pca
sweeps:
  - dataset=d12,d13 features=an,ap plot_format=pdf
  - dataset=d13 features=row10 plot_format=pdf
fast: dataset.max_D=30000 features=row10
