# `reflection` and `cf` together.
columns: ["mod(h_minus3,3)", cf, D, S_chi]
steps: 20
