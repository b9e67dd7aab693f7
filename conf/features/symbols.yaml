# The three least ramified primes, their residues, and their symbols with one another.
columns:
  [n_d, p1, p2, p3, "mod(d,8)", "mod(p1,8)", "mod(p2,8)", "mod(p3,8)",
   "kronecker(p1,p2)", "kronecker(p1,p3)", "kronecker(p2,p3)",
   "kronecker(p2,p1)", "kronecker(p3,p1)", "kronecker(p3,p2)"]
