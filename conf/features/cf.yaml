# The first steps of the continued fraction, in place of the regulator.
# Where the period is short they reveal part of R.
columns: [cf, D, S_chi]
steps: 20
