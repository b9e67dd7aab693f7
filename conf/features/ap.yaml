# a_p for the 168 primes below 1000.
columns: ["ap:1000"]
