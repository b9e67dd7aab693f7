# Each of `twists` modulo 2, 3 and 5.
columns:
  ["mod(h_minus1,2)", "mod(h_minus1,3)", "mod(h_minus1,5)",
   "mod(h_minus2,2)", "mod(h_minus2,3)", "mod(h_minus2,5)",
   "mod(h_minus3,2)", "mod(h_minus3,3)", "mod(h_minus3,5)",
   "mod(h_minus5,2)", "mod(h_minus5,3)", "mod(h_minus5,5)",
   "mod(h_minus7,2)", "mod(h_minus7,3)", "mod(h_minus7,5)"]
