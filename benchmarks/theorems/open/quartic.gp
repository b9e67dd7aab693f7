\\ All quartic fields with |disc| <= 15000. nflist needs PARI 2.15.

default(realprecision, 19);
rounded(value) = strprintf("%.12g", 1. * value);

row(polynomial) =
{
  my(field = bnfinit(polynomial, 1), galois = polgalois(polynomial));
  my(abs_disc = abs(field.disc), [r1, r2] = field.sign, roots = field.tu[1]);
  [
    "abs_disc", abs_disc;
    "disc", field.disc;
    "r1", r1;
    "r2", r2;
    "galois_order", galois[1];
    "galois_even", galois[2] == 1;
    "automorphisms", #nfgaloisconj(field);
    "subfields", #nfsubfields(field);
    "class_number", field.no;
    "narrow_class_number", bnfnarrow(field)[1];
    "regulator", rounded(field.reg);
    "roots_of_unity", roots;
    "ramified_primes", omega(abs_disc);
    "residue", rounded(2^r1 * (2*Pi)^r2 * field.no * field.reg / roots / sqrt(abs_disc));
    "root_disc", rounded(abs_disc^0.25);
    "primes_over_2", #idealprimedec(field, 2);
    "primes_over_3", #idealprimedec(field, 3);
    "frobenius_sign_3", kronecker(field.disc, 3)
  ];
}

polynomials = concat([nflist(group, [1, 15000]) | group <- ["C4", "V4", "D4", "A4", "S4"]]);
by_size = vecsort([[abs(nfdisc(f)), f] | f <- polynomials], 1);
rows = [row(polredbest(pair[2])) | pair <- by_size];
print(strjoin(rows[1][, 1], ","));
foreach(rows, each, print(strjoin(each[, 2], ",")));
quit
