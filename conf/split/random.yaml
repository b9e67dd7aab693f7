# Hold out a random share of each class, and cross-validate on the rest.
test_fraction: ${dataset.test_fraction}
folds: ${oc.select:model.folds,10}
