# Logistic regression on standardised features.
_target_: sklearn.linear_model.LogisticRegression
scaling: standard
C: 1.0
max_iter: 1000
search:
  C: {low: 0.001, high: 10000.0, log: true}
