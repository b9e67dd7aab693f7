# Row 14 of the paper's table for h=1 against h=3.
columns: [a2, D, R]
