# a_p for the primes below 1000, and the symbol of the two least ramified primes.
columns: ["ap:1000", "kronecker(p1,p2)"]
