\\ The primes 13 to 30000. sq_odd^2 + sq_even^2 = p where that is possible, else both are empty.

\\ By their coefficients, since Cremona's labels would need PARI's database of curves.
curve11a = ellinit([0, -1, 1, -10, -20]);
curve27a = ellinit([0, 0, 1, 0, -7]);
curve32a = ellinit([-1, 0]);
curve37a = ellinit([0, 0, 1, -1, 0]);

fibonacci_mod(n, modulus) = lift((Mod([1, 1; 1, 0], modulus)^n)[1, 2]);
entry_point(p) = fordiv(p - kronecker(5, p), n, if(fibonacci_mod(n, p) == 0, return(n)));
fermat_quotient(a, p) = (lift(Mod(a, p^2)^(p - 1)) - 1) / p;
least_primitive_root(p) = for(a = 2, p, if(znorder(Mod(a, p)) == p - 1, return(a)));
least_nonresidue(p) = for(a = 2, p, if(kronecker(a, p) == -1, return(a)));

two_squares(p) =
{
  if(p % 4 == 3, return(["", ""]));
  my([odd, half_even] = abs(qfbsolve(Qfb(1, 0, 4), p)));
  [odd, 2*half_even];
}

row(p) =
{
  my(entry = entry_point(p), [odd, even] = two_squares(p));
  [
    "p", p;
    "primitive_root", least_primitive_root(p);
    "nonresidue", least_nonresidue(p);
    "order2", znorder(Mod(2, p));
    "order10", znorder(Mod(10, p));
    \\ After its first zero the sequence starts again, multiplied by the next term.
    "pisano", entry * znorder(Mod(fibonacci_mod(entry + 1, p), p));
    "fib_entry", entry;
    "fermat_q2", fermat_quotient(2, p);
    "fermat_q3", fermat_quotient(3, p);
    "fib_quotient", fibonacci_mod(p - kronecker(5, p), p^2) / p;
    "ap_11a", ellap(curve11a, p);
    "ap_27a", ellap(curve27a, p);
    "ap_32a", ellap(curve32a, p);
    "ap_37a", ellap(curve37a, p);
    "sq_odd", odd;
    "sq_even", even;
    "cube_roots_of_2", #polrootsmod(x^3 - 2, p);
    "gap", nextprime(p + 1) - p
  ];
}

print(strjoin(row(13)[, 1], ","));
forprime(p = 13, 30000, print(strjoin(row(p)[, 2], ",")));
quit
