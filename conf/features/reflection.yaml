# Scholz: if 3 divides h, it divides the class number of Q(sqrt(-3D)).
columns: ["mod(h_minus3,3)"]
