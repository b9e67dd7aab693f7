\\ The integers 2 to 5000, with their arithmetic functions.

row(n) =
{
  my(factors = factor(n)[, 1]);
  [
    "n", n;
    "sigma", sigma(n);
    "phi", eulerphi(n);
    "divisors", numdiv(n);
    "omega", omega(n);
    "bigomega", bigomega(n);
    "moebius", moebius(n);
    "liouville", (-1)^bigomega(n);
    "carmichael", lcm(concat(1, znstar(n).cyc));
    "radical", vecprod(factors);
    "core", core(n);
    "dedekind_psi", n * vecprod([1 + 1/p | p <- factors]);
    "jordan2", n^2 * vecprod([1 - 1/p^2 | p <- factors]);
    "sigma2", sigma(n, 2);
    "least_prime", vecmin(factors);
    "greatest_prime", vecmax(factors);
    "is_prime", isprime(n);
    "is_square", issquare(n)
  ];
}

print(strjoin(row(2)[, 1], ","));
for(n = 2, 5000, print(strjoin(row(n)[, 2], ",")));
quit
