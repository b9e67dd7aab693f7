# Every parameter of the data. Hydra and DVC both read this file.

# The field table under data/fields, which DVC versions. Ranges beyond it go to data/cache.
fields:
  max_D: 2000000

# Each entry is a choice for `dataset=`.
#   kind           real (the default), or imaginary; min_D and max_D bound |D|
#   classes        the class numbers to keep; null keeps all
#   where          a condition that the fields must meet, such as n_d == 2; by default none
#   target         what `balance` equalises, and what a model predicts unless told; by default h
#   balance        none, or interval: as many fields of each value in every `interval` of D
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
  d15:
    classes: [1, 5]
    min_D: 1
    max_D: 1000000
    balance: interval
    interval: 100000
    size: null
    seed: 0
    test_fraction: 0.3
  d17:
    classes: [1, 7]
    max_D: 1000000
    balance: interval
    size: null
  two_primes: # D = p1 p2, with both primes 1 mod 4
    where: n_d == 2 and mod(p1,4) == 1
    target: norm
    max_D: 2000000
    size: null
  h4: # cyclic or not
    classes: [4]
    target: class_group == [4]
    max_D: 1000000
    balance: interval
    size: 20000
  imaginary:
    kind: imaginary
    max_D: 1000000
    size: 30000
