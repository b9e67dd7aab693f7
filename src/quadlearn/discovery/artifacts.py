"""What a run keeps: metrics, and its statements as CSV, as LaTeX, as a picture and as a script."""

import shlex
import textwrap
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from quadlearn.discovery.conjectures import STATUSES, Conjecture, Discovery
from quadlearn.discovery.reach import decided_share, decides, is_sharp, settled_modulus, share
from quadlearn.discovery.summary import MOST_SHOWN, evidence, statement
from quadlearn.discovery.wording import as_latex, claim_as_latex, condition_as_latex
from quadlearn.findings import Findings
from quadlearn.formulas.printing import AsLatex, beside_and
from quadlearn.formulas.tree import joined
from quadlearn.markup import latex_escaped, latex_tabular
from quadlearn.plotting import GREY, PALETTE, new_plot
from quadlearn.wording import percent

_COLUMNS = "rule where claim status fields confirmed_on counterexample exceptions share statement"
_OF_CASES, _OF_RELATIONS = "follows_from reason", "form modulus equal_on reason"
_EVERYWHERE = "1 == 1"  # a condition that `check` takes


def findings(found: Discovery) -> Findings:
    cases, relations = _by_kind(found.conjectures)
    metrics: dict[str, float] = {
        "decided": decided_share(found.having("confirmed"), found.confirmation.unseen, found),
        "refuted_elsewhere": sum(x.trials[0].passed_unseen for x in cases if x.status == "refuted"),
        "searched_fields": int(found.holdout.searched.sum()),
        "unseen_fields": len(found.holdout.unseen),
        "checked_to": found.confirmation.checked_to,
    }
    for prefix, own in ("", cases), ("relations_", relations):
        counts = Counter(each.status for each in own)
        metrics |= {f"{prefix}{status}": counts[status] for status in STATUSES}
    files = {
        "conjectures.csv": _table(found, cases, _OF_CASES),
        "relations.csv": _table(found, relations, _OF_RELATIONS),
        "conjectures.tex": _latex(found),
        "conjectures.png": _picture(found),
    }
    return Findings(metrics, files=files | _scripts(found))


def read_statements(path: Path) -> pd.DataFrame:
    """Either CSV file. A space before a cell only kept a spreadsheet from running it."""
    counts = dict.fromkeys(("follows_from", "modulus", "equal_on"), "Int64")
    table = pd.read_csv(
        path,
        dtype=counts | {"counterexample": str, "exceptions": str, "reason": str},
        skipinitialspace=True,
    )
    if table["counterexample"].dropna().str.fullmatch(r"0|-?[1-9]\d{0,17}").all():
        table["counterexample"] = table["counterexample"].astype("Int64")
    return table.fillna({"exceptions": "", "reason": ""})


def leading_statements(folder: Path) -> pd.DataFrame:
    """A stored run's confirmed relations and the cases that they leave, each with its `share`."""
    # An older run has cases alone.
    paths = filter(Path.exists, (folder / "relations.csv", folder / "conjectures.csv"))
    table = pd.concat(
        read_statements(path).reindex(columns=["statement", "status", "share", "follows_from"])
        for path in paths
    )
    leading = table[(table["status"] == "confirmed") & table["follows_from"].isna()]
    # Rounded, so that the two directions of a whole add up to 1.
    return leading.groupby("statement", sort=False)["share"].sum().round(12).reset_index()


def _by_kind(conjectures: list[Conjecture]) -> tuple[list[Conjecture], list[Conjecture]]:
    """The cases, and the relations."""
    cases = [each for each in conjectures if each.statement.form == "case"]
    return cases, [each for each in conjectures if each not in cases]


def _table(found: Discovery, conjectures: list[Conjecture], further: str) -> pd.DataFrame:
    """Of objects, so that a column of whole numbers with gaps stays whole."""
    rows = [row for each in conjectures for row in _rows(found, each)]
    return pd.DataFrame(rows, columns=f"{_COLUMNS} {further}".split(), dtype=object)


def _rows(found: Discovery, each: Conjecture) -> Iterator[dict[str, object]]:
    """An equivalence has a row for each direction."""
    own, unseen = each.statement, found.confirmation.unseen
    for direction, trial in zip(own.directions, each.trials, strict=True):
        where, is_kept = (
            found.where(trial),
            found.columns.meeting(found.excluding(sorted(trial.exceptions))),
        )
        yield {
            "rule": each.number,
            "where": str(joined("and", where)) if where else _EVERYWHERE,
            "claim": str(trial.implication.claim),
            "status": each.status,
            "fields": int((found.rows.applying(direction) & is_kept).sum()),
            "confirmed_on": 0 if trial.counterexample else trial.unseen,
            "counterexample": trial.counterexample.id if trial.counterexample else None,
            "exceptions": shlex.join(str(place.id) for place in sorted(trial.exceptions)),
            "share": trial.unseen / max(len(unseen), 1),
            "statement": statement(found, each),
            "follows_from": each.follows_from,
            "form": own.form,
            "modulus": own.modulus or None,
            "equal_on": int(is_sharp(own, unseen).sum()) if own.form == "bound" else None,
            "reason": each.reason,
        }


def _scripts(found: Discovery) -> dict[str, str]:
    """With which a sceptic can test what was confirmed."""
    statements = [
        (
            f"{'case' if each.statement.form == 'case' else 'relation'} {each.number}{direction}",
            joined("and", where) if (where := found.where(trial)) else None,
            trial.implication.claim,
        )
        for each in found.having("confirmed")
        for trial, direction in zip(each.trials, ("", ", its converse"), strict=False)
    ]
    return found.question.source.scripts(found.question.catalogue, statements, found.holdout.last)


def _latex(found: Discovery) -> str:
    """The relations as numbered conjectures, and then a table of the cases that they leave."""
    source = found.question.source
    scope = " and ".join(f"${beside_and(each.fold(AsLatex()))}$" for each in source.premises)
    rows = f"{source.plural} with {scope}" if scope else source.plural
    standing = [x for x in found.conjectures if x.status != "refuted" and not x.follows_from]
    cases, relations = _by_kind(standing)
    names = [name for each in standing for name in each.statement.about(found.subject).names]
    parts = [
        "% Needs the packages amsmath and booktabs.",
        rf"\noindent These statements are about {rows}. They were found on "
        f"{found.holdout.searched.sum():,} {source.noun}s, and tested on "
        f"{len(found.holdout.unseen):,} "
        f"others that the search never saw. None is proved. {source.notation(names)}".strip(),
    ]
    for each in relations:
        own = each.statement.about(found.subject)
        given, claim = (
            condition_as_latex(own, found.excluding(each.exceptions)),
            claim_as_latex(own),
        )
        title = f"Conjecture {each.number}" + ("" if each.status == "confirmed" else " (untested)")
        opening = f"If {given}, then" if given else f"For every {source.noun},"
        parts.append(
            f"\\paragraph{{{title}.}} {opening}\n\\[ {claim}. \\]\nEvidence: "
            f"{latex_escaped(evidence(found, each))}."
        )
    if cases:
        table = [
            [
                str(each.number),
                as_latex(each.statement.about(found.subject), found.excluding(each.exceptions)),
                latex_escaped(percent(share(decides(each.statement, found.rows, found)), 0)),
                each.status,
            ]
            for each in cases
        ]
        heading = ["", "case", f"{source.noun}s", "status"]
        parts.append(
            "\\medskip\\noindent\n" + latex_tabular(heading, table, r"rp{0.6\linewidth}rl")
        )
    return "\n\n".join(parts) + "\n"


def _picture(found: Discovery) -> Figure:
    """For cases a staircase: each bar ends at the share that it and those above it decide."""
    noun, asked = found.question.source.noun, textwrap.shorten(found.question.asked, 60)
    rows, has_cases = found.rows, found.has_classes
    masks = {each: decides(each.statement, rows, found) for each in found.having("confirmed")}
    shown = [x for x in masks if not x.follows_from and (masks[x].any() or not has_cases)][
        :MOST_SHOWN
    ]
    title = f"What the statements {'decide' if has_cases else 'say'} of {asked}"
    figure, axes = new_plot(title, f"% of the {noun}s", "", (11, 1.9 + 0.42 * len(shown)))
    figure.subplots_adjust(left=0.5)
    names = [textwrap.fill(statement(found, each), 84, max_lines=2) for each in shown]
    places = range(len(shown))
    if has_cases:
        ends = 100 * np.array(
            [share(np.any([masks[x] for x in shown[: at + 1]], axis=0)) for at in places]
        )
        wide, narrow = 100 * np.array([share(masks[x]) for x in shown]), np.diff(ends, prepend=0)
        starts, labels = (ends - wide, ends - narrow), ("also by one above", "first by this")
        undecided = 1 - share(np.any([*masks.values()], axis=0))
        axes.barh(len(shown), -100 * undecided, left=100, color=GREY)
        names.append(f"left undecided by all the statements: {percent(undecided, 0)}")
    else:
        wide = 100 * np.array([share(rows.applying(each.statement)) for each in shown])
        tells = (
            masks[x] | is_sharp(x.statement, rows) | (settled_modulus(x.statement, rows) > 1)
            for x in shown
        )
        narrow = 100 * np.array([*map(share, tells)])
        starts, labels = (0 * wide, 0 * wide), ("it applies", "it settles something, or is sharp")
    axes.barh(places, wide, left=starts[0], color=PALETTE[0], alpha=0.25, label=labels[0])
    axes.barh(places, narrow, left=starts[1], color=PALETTE[0], label=labels[1])
    axes.set_yticks(range(len(names)), names, fontsize=8, parse_math=False)
    axes.set(xlim=(0, 100), ylim=(max(len(names), 1) - 0.4, -0.6))
    axes.grid(visible=False, axis="y")
    if len(shown) > 1:
        figure.legend(loc="lower left", fontsize=8, ncols=2, frameon=False)
    return figure
