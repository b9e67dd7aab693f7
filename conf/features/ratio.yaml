# Derived features are formulas. Quote any that has a comma in it.
columns: [sqrt(D)/R, S_chi]
