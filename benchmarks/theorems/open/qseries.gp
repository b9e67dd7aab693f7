\\ The coefficients 1 to 1500 of classical q-series. Some columns pass 2^63.

last = 1500;
tail = O(q^(last + 1));
squares = 1 + 2*sum(k = 1, sqrtint(last), q^(k^2)) + tail;
sums_of = vector(8, k, squares^k);  \\ counts the ways to write n as a sum of k squares
distinct = eta(q^2 + tail) / eta(q + tail);

row(n) =
{
  [
    "n", n;
    "tau", ramanujantau(n);
    "divisors", numdiv(n);
    "sigma1", sigma(n);
    "sigma3", sigma(n, 3);
    "sigma5", sigma(n, 5);
    "sigma11", sigma(n, 11);
    "r2", polcoef(sums_of[2], n);
    "r3", polcoef(sums_of[3], n);
    "r4", polcoef(sums_of[4], n);
    "r8", polcoef(sums_of[8], n);
    "partitions", numbpart(n);
    "distinct_partitions", polcoef(distinct, n)
  ];
}

print(strjoin(row(1)[, 1], ","));
for(n = 1, last, print(strjoin(row(n)[, 2], ",")));
quit
