# python train.py experiment=paper_formulas
# Run time: 15 seconds on two cores
title: The paper's three formulas, with its thresholds
sweeps:
  - dataset=d12_sc features=ramified model=formula model.formula=paper_ramified plot_format=pdf
  - dataset=d13_sc features=row9 model=formula model.formula=paper_row9 plot_format=pdf
  - dataset=d13_sc features=row12 model=formula model.formula=paper_row12 plot_format=pdf
published: # accuracy, to the digits that the paper gives
  paper_ramified: "98"
  paper_row9: "100"
  paper_row12: "99.8"
