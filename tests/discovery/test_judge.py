"""What must hold of every form. The fixture `discover` also runs each statement in `check`."""

import re

import numpy as np
import pandas as pd
import pytest
from sympy import divisor_sigma, partition, totient

ROWS = 900


def noise(names, seed=0, high=100, rows=ROWS):
    values = np.random.default_rng(seed).integers(1, high, (rows, len(names)))
    return pd.DataFrame(values, columns=[*names])


def confirmed(found):
    both = pd.concat([found.relations, found.conjectures]).sort_values("rule")
    return list(both.query("status == 'confirmed'")["statement"].unique())


def test_a_definition_hides_no_theorem_of_any_form(discover):
    table = noise("abcx")
    table["y"] = table.a + 7 * table.b - table.c % 10 * 7
    table["total"] = table.y + table.x
    theorems = {"y = total - x", "y ≡ a (mod 7)", "y <= a + 7*b"}
    found = confirmed(discover(table.assign(b=table.b * 7).drop(columns="c")))
    assert {each.replace("7*b", "b") for each in theorems} <= {*found}
    assert [each for each in found if re.search(r"\bx\b", each)] == ["y = total - x"]


def test_a_column_that_defines_the_classes_hides_no_case(discover):
    table = noise("abc")
    table["y"] = ((table.a % 4 == 1) | (table.b % 2 == 0)).astype(int)
    table["label"] = np.where(table.y, "yes", "no")
    assert "if mod(a,4) == 1 then y == 1" in confirmed(discover(table.drop(columns="b")))


def test_other_columns_do_not_hide_ramanujans_congruence(discover):
    n = range(1, 700)
    table = pd.DataFrame({f"s{k}": [int(divisor_sigma(x, k)) for x in n] for k in range(10)})
    table = table.assign(phi=[int(totient(x)) for x in n], n=n, y=[int(partition(x)) for x in n])
    found = discover(table, "forms=[congruences]", "dataset.test_fraction=0.5")
    assert "if mod(n,5) == 4 then y ≡ 0 (mod 5)" in confirmed(found)


@pytest.mark.parametrize("place", [0, 59])
def test_the_place_of_a_column_does_not_matter(discover, place):
    table = noise([f"x{at}" for at in range(59)] + ["b"])
    table.insert(place, "a", noise("a", seed=1).a)
    found = discover(table.assign(y=table.a * table.b + 1), "forms=[identities]")
    assert confirmed(found) in (["y = a*b + 1"], ["y = b*a + 1"])
    assert re.search("Left out: .* to save time", repr(found))
    found = discover(
        table.assign(y=(table.a % 5 == 3).astype(int)), "forms=[cases]", "dataset.test_fraction=0.6"
    )
    assert confirmed(found) == ["y == 1 if and only if mod(a,5) == 3"]


def test_the_name_of_a_column_does_not_matter(discover):
    table = noise(["unit_t_mod3", "z"])
    found = discover(table.assign(y=table.unit_t_mod3 + 5 * table.z**3), "forms=[congruences]")
    assert "y ≡ unit_t_mod3 (mod 5)" in confirmed(found)


@pytest.mark.parametrize(
    ("high", "formula", "statements"),
    [
        (10**6, lambda t: t.a * t.b * t.c + 1, ["y = a*b*c + 1"]),
        (10**6, lambda t: t.a * t.b * t.c, ["y = a*b*c"]),
        (2**62, lambda t: t.a + 1, ["y = a + 1"]),
        (2**62, lambda t: t.a * t.b - t.c, ["y = a*b - c"]),
        (100, lambda t: 16777217 * t.a + t.b, ["y = 16777217*a + b"]),
    ],
)
def test_whole_numbers_are_exact(discover, high, formula, statements):
    table = noise("abc", high=high).astype(object)
    found = confirmed(discover(table.assign(y=formula(table)), "forms=[identities]"))
    assert [each.replace("-c + a*b", "a*b - c") for each in found] == statements


@pytest.mark.parametrize("has_ids", [False, True])
def test_copies_are_no_evidence(discover, has_ids):
    table = pd.concat([noise("abcdefgy", high=12, rows=40)] * 30, ignore_index=True)
    found = discover(table.assign(id=table.index) if has_ids else table)
    assert confirmed(found) == []
    assert "1,160 repeats of earlier rows" in repr(found)


@pytest.mark.parametrize("seed", range(3))
def test_noise_confirms_nothing(discover, seed):
    table = noise("abcdef", seed).join(noise("ghy", seed + 9, high=[3, 6, 3 + 40 * seed]))
    assert confirmed(discover(table)) == []


def test_no_condition_fixes_the_order(discover):
    table = noise("abz").assign(size=np.arange(ROWS) // 90)
    table["y"] = np.where(table["size"] == 3, table.a + table.b, table.z)
    found = discover(table, "dataset.order=size")
    assert "if size >= 4 then y = z" in confirmed(found)
    assert not found.relations["where"].str.contains("size [=<]=").any()


def test_no_constant_is_fitted_to_the_largest_objects(discover):
    size = np.random.default_rng(0).choice(range(4, 13), ROWS, p=np.arange(1, 10) / 45)
    table = noise("ab", high=1000).assign(size=size)
    table["x"] = table.a % size
    found = discover(table.assign(y=size - table.x - table.b % 2), "forms=[bounds]")
    assert "y <= size - x" in confirmed(found)
    assert not any(re.search(r"\b1[12]\b", each) for each in found.relations["statement"])


def test_a_target_of_thirds_has_cases_that_check_agrees_with(discover):
    table = noise("ab").assign(k=lambda t: t.a % 3)
    assert any("k/3 == 1/3" in each for each in confirmed(discover(table, "target=k/3")))


@pytest.mark.parametrize("groups", [("[4, 2]", "[8]"), ("C2 x C4", "C8")])
def test_a_column_may_be_called_class_group(discover, groups):
    table = noise("ab").assign(y=lambda t: t.a % 2)
    table = table.assign(class_group=np.choose(table.y, groups)).drop(columns="a")
    assert discover(table.assign(id=table.index), "dataset.id=id").metrics["decided"] == 1


def test_a_row_without_its_order_is_left_out_in_check_too(discover):
    table = noise("ab").assign(n=range(ROWS), y=lambda t: t.a + t.b)
    table.loc[5, ["n", "y"]] = np.nan, 0
    found = discover(table, "dataset.order=n", "forms=[identities]")
    assert found.relations[["where", "status"]].values.tolist() == [["isfinite(n)", "confirmed"]]


def test_a_relation_is_stated_for_finite_values(discover):
    table = noise("ab").assign(y=lambda t: t.a + t.b)
    found = discover(table.assign(a=table.a.mask(table.b < 9, np.inf)), "forms=[identities]")
    assert confirmed(found) == ["if isfinite(a) then y = a + b"]


@pytest.mark.parametrize("target", ["y", "y >= 100"])
def test_a_target_may_be_infinite(discover, target):
    table = noise("ab").assign(y=lambda t: (t.a + t.b).mask(t.b < 3, np.inf))
    (identity,) = confirmed(discover(table, f"target={target}", "forms=[identities,congruences]"))
    assert identity.endswith("y = a + b")


@pytest.mark.parametrize("values", [("1/3", "2/3", "1/7"), (10**30, 10**30 + 1, 10**400)])
def test_any_value_of_a_cell_can_be_a_class_or_a_condition(discover, values):
    table = noise("ab").assign(k=lambda t: t.a % 3, id=range(ROWS))
    table["y"] = [str(values[k]) for k in table.k]
    for question in ("target=y", "features.without=[k]"), ("target=k", "features.without=[a]"):
        found = discover(table, *question, "forms=[cases]", "dataset.id=id")
        assert found.metrics["refuted"] == 0 and found.metrics["decided"] > 0.6


def test_a_bound_on_tiny_numbers_is_not_called_sharp(discover):
    random = np.random.default_rng(0)
    x, y = np.exp(-random.uniform(0, 40, ROWS)) * random.uniform(1, 2, (2, ROWS))
    found = discover(pd.DataFrame({"x": x, "y": y}), "forms=[bounds]")
    assert sorted(confirmed(found)) == ["2*y >= x", "y <= 2*x"]
    assert repr(found).count("never sharp, but its sides come within") == 2


def test_an_upper_bound_on_the_order_is_not_taken_for_luck(discover):
    n = range(2, ROWS)
    table = pd.DataFrame({"y": n, "s": map(divisor_sigma, n), "t": map(totient, n)}).astype(int)
    assert "2*y <= s + t" in confirmed(discover(table, "dataset.order=y", "forms=[bounds]"))


def test_an_order_beyond_all_floats_is_refused(cli, workspace):
    (workspace / "t.csv").write_text("n,y\n" + "".join(f"{4**k},{k}\n" for k in range(600)))
    table = ("dataset=table", f"dataset.path={workspace}/t.csv", "dataset.order=n")
    assert "passes 10^308" in cli("discover", *table, "target=y").refusal()
