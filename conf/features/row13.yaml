# Row 13 of the paper's table for h=1 against h=3.
columns: [a2, a3, D, R]
