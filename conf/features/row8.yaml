# Row 8 of the paper's table for h=1 against h=3.
columns: ["ap:1000", S_chi]
