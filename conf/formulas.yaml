# Formulas that `quadlearn check NAME` knows. A value below the threshold means the smaller class.
# These three are from Amir, He, Lee, Oliver and Sultanow, arXiv:2209.09283.
paper_ramified:
  formula: 0.17257*sin(1.5703*p1) + 0.72004*n_d
  threshold: 1.5115
  dataset: d12
paper_row9:
  formula: sqrt(D)*S_chi/(2*R)
  threshold: 1.963
  dataset: d13
paper_row12:
  formula: >-
    1.8858*sqrt(D)/(R*exp(-0.5468*a2 - 0.2718*a3)*cos(sin(-0.2556*a3))
    *cos(-0.1962*a5)*cos(-0.1952*a5)^4)
  threshold: 15.97
  dataset: d13
