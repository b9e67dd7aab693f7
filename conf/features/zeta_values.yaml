# 60 zeta_K(-1) modulo 3 and 120 zeta_K(-3) modulo 5. Each is 0 if its prime divides h.
columns: [zeta1_mod3, zeta3_mod5]
