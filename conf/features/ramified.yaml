# How many primes ramify, and the first three of them (0 where there is none).
columns: [n_d, p1, p2, p3]
