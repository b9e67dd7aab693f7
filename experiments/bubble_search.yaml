# quadlearn bubble experiment=bubble_search
# Run time: 2 minutes on two cores
title: The search of all triples
command: bubble
sweeps:
  - dataset=d12 max_index=1000 plot_format=pdf
  - dataset=d13 max_index=2000 primes_only=false,true plot_format=pdf
fast: dataset.max_D=30000 max_index=30
published:
  cost: {d12: 0.461538, d13: 1.666667}
  most_pure_j: [109, 80, 60, 48, 33] # on d12, with 0 to 4 pure bubbles of h=1
