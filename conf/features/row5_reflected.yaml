# Row 5, and the estimate of h(-3D) that is computed from row 5 alone.
columns: ["ap:1000", D, "mod(h_minus3_from1000,3)"]
