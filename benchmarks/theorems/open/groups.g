# All groups of order 2 to 127, but for the orders 64 and 96, which would be two rows in five.

if LoadPackage("smallgrp") = fail then
    Error("Install GAP's library of small groups (Debian: gap-smallgrp).");
fi;
SetPrintFormattingStatus("*stdout*", false);  # or GAP breaks long lines

Flag := function(holds)
    if holds then return 1; else return 0; fi;
end;;

# Conjugates are counted as sets of elements, which asks nothing of GAP's other libraries.
SylowCount := function(G, p)
    local sylow;
    sylow := AsSet(SylowSubgroup(G, p));
    return Length(Set(AsList(G), g -> Set(sylow, x -> x^g)));
end;;

Row := function(n, number)
    local G, classes, orders, degrees, commutator;
    G := SmallGroup(n, number);
    classes := ConjugacyClasses(G);
    orders := List(classes, class -> Order(Representative(class)));
    degrees := CharacterDegrees(G);  # pairs of a degree and its multiplicity
    commutator := Size(DerivedSubgroup(G));
    return [
        ["label", Concatenation("G", String(n), "_", String(number))],
        ["order", n],
        ["exponent", Lcm(orders)],
        ["classes", Length(classes)],
        ["real_classes", Number(classes, class -> Representative(class)^-1 in class)],
        ["center", Number(classes, class -> Size(class) = 1)],
        ["commutator", commutator],
        ["abelianization", n / commutator],
        ["fitting", Size(FittingSubgroup(G))],
        ["involutions", Sum(classes{Positions(orders, 2)}, Size)],
        ["max_degree", Maximum(List(degrees, pair -> pair[1]))],
        ["degree_sum", Sum(degrees, Product)],
        ["sylow2_count", SylowCount(G, 2)],
        ["sylow3_count", SylowCount(G, 3)],
        ["prime_divisors", Length(PrimeDivisors(n))],
        ["smallest_prime", PrimeDivisors(n)[1]],
        ["abelian", Flag(IsAbelian(G))],
        ["cyclic", Flag(IsCyclic(G))],
        ["nilpotent", Flag(IsNilpotentGroup(G))],
        ["solvable", Flag(IsSolvableGroup(G))]
    ];
end;;

PrintLine := function(cells)
    Print(JoinStringsWithSeparator(List(cells, String), ","), "\n");
end;;

PrintLine(List(Row(2, 1), pair -> pair[1]));
for n in Difference([2 .. 127], [64, 96]) do
    for number in [1 .. NrSmallGroups(n)] do
        PrintLine(List(Row(n, number), pair -> pair[2]));
    od;
od;
QUIT;
