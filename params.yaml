# Every parameter of the data. Hydra and DVC both read this file.

# The field table under data/fields, which DVC versions. Ranges beyond it go to data/cache.
fields:
  max_D: 2000000

# Each entry is a choice for `dataset=`.
#   classes        the class numbers to keep; null keeps all
#   balance        none, or interval: as many fields of each class in every `interval` of D
#   size           a random sample of this many fields; null keeps all
#   seed           decides the draw; the seed of a run never changes its dataset
#   test_fraction  the share that a random split holds out
datasets:
  d12:
    classes: [1, 2]
    min_D: 1
    max_D: 2000000
    balance: none
    interval: 100000
    size: null
    seed: 0
    test_fraction: 0.3
  d12_sc:
    classes: [1, 2]
    min_D: 1
    max_D: 2000000
    balance: interval
    interval: 100000
    size: 50000
    seed: 0
    test_fraction: 0.6
  d13:
    classes: [1, 3]
    min_D: 1
    max_D: 1000000
    balance: interval
    interval: 100000
    size: null
    seed: 0
    test_fraction: 0.3
  d13_sc:
    classes: [1, 3]
    min_D: 1
    max_D: 1000000
    balance: interval
    interval: 100000
    size: null
    seed: 0
    test_fraction: 0.6
  # Beyond the paper.
  d13_all:
    classes: [1, 3]
    min_D: 1
    max_D: 2000000
    balance: none
    interval: 100000
    size: null
    seed: 0
    test_fraction: 0.3
  d1to5:
    classes: [1, 2, 3, 4, 5]
    min_D: 1
    max_D: 1000000
    balance: interval
    interval: 100000
    size: null
    seed: 0
    test_fraction: 0.3
  d1to8:
    classes: [1, 2, 3, 4, 5, 6, 7, 8]
    min_D: 1
    max_D: 1000000
    balance: interval
    interval: 100000
    size: null
    seed: 0
    test_fraction: 0.6
  every_h:
    classes: null
    min_D: 1
    max_D: 1000000
    balance: none
    interval: 100000
    size: 50000
    seed: 0
    test_fraction: 0.3
