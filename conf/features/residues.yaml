# How many primes ramify, and the least and the largest of them modulo 4 and 8.
columns: [n_d, "mod(p1,4)", "mod(p1,8)", "mod(p_max,4)", "mod(p_max,8)"]
