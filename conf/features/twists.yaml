# The class numbers of five imaginary twists.
columns: [h_minus1, h_minus2, h_minus3, h_minus5, h_minus7]
