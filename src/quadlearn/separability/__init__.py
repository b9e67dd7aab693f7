"""How far the zeta coefficients keep two classes apart: bubbles, PCA and a dataset's profile."""
