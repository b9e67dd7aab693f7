# Always the commonest class of the training part.
_target_: sklearn.dummy.DummyClassifier
strategy: prior
