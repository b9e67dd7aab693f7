"""A claim or a formula against every row. `check`, `discover` and the learners all test so."""
