# Row 10 of the paper's table for h=1 against h=3.
columns: ["ap:29", D, R]
