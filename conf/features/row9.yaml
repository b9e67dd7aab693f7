# Row 9 of the paper's table for h=1 against h=3.
columns: [D, R, S_chi]
