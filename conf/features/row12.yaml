# Row 12 of the paper's table for h=1 against h=3.
columns: [a2, a3, a5, D, R]
