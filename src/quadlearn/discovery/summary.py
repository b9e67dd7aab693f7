"""What discover prints."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

import numpy as np
import pandas as pd

from quadlearn.data.catalogue import names_in
from quadlearn.discovery.confirmation import FEWEST_UNSEEN
from quadlearn.discovery.conjectures import STATUSES, Conjecture, Discovery
from quadlearn.discovery.judge import Status
from quadlearn.discovery.reach import decided_share, is_sharp, least_slack, settled_modulus, share
from quadlearn.discovery.search import DiscoverySettings
from quadlearn.discovery.statement import Term
from quadlearn.discovery.wording import as_text
from quadlearn.wording import counted, percent, some_of

MOST_SHOWN = 15
_HEADINGS: dict[Status, str] = {
    "confirmed": "Confirmed, the strongest first. None is proved:",
    "untested": "Untested. They have no exception, but too little evidence:",
}


def summary(found: Discovery, settings: DiscoverySettings) -> str:
    confirmed, untested = (
        [each for each in found.having(status) if not each.follows_from] for status in _HEADINGS
    )
    shown = (confirmed + untested[: MOST_SHOWN // 3 if confirmed else None])[:MOST_SHOWN]
    paragraphs = [[*_method(found, settings)]]
    for status, own in groupby(shown, lambda each: each.status):
        lines = (f"{x.number:3}. {statement(found, x)}\n       {evidence(found, x)}" for x in own)
        paragraphs.append([_HEADINGS[status], *lines])
    paragraphs.append([*_not_shown(found, shown), *_outcome(found, shown)])
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)


def statement(found: Discovery, each: Conjecture) -> str:
    return as_text(each.statement.about(found.subject), found.excluding(each.exceptions))


def evidence(found: Discovery, each: Conjecture) -> str:
    """Of one that is not refuted."""
    catalogue, noun = found.question.catalogue, found.question.source.noun
    parts = [*_reach(found, each)]
    counts = [f"{trial.unseen:,}" for trial in each.trials]
    agreed = f"{counts[0]} (if) and {counts[1]} (only if)" if counts[1:] else counts[0]
    if each.status == "untested":
        parts.append(each.reason)
    else:
        unseen = "larger ones" if found.holdout.are_larger else "held out"
        parts.append(f"no exception in {agreed} {unseen}")
    if (reach := min(trial.reach for trial in each.trials)) > max(
        found.holdout.last, found.confirmation.checked_to
    ):
        parts.append(f"also tested on every {noun} up to {reach:,}")
    if each.exceptions:
        listed = some_of([place.id for place in each.exceptions], 10)
        parts.append(f"its condition leaves out the failures at {catalogue.id_name} = {listed}")
    return "; ".join(parts)


def _reach(found: Discovery, each: Conjecture) -> Iterator[str]:
    """Every share is of all rows of the dataset."""
    own, rows, noun = each.statement, found.rows, found.question.source.noun
    applies = rows.applying(own) & found.columns.meeting(found.excluding(each.exceptions))
    yield f"all {noun}s" if applies.all() else f"{percent(share(applies), 0)} of {noun}s"
    of_all = "" if applies.all() else " of all"
    if (settled := np.where(applies, settled_modulus(own, rows), 1)).max() > 1:
        ends = settled[settled > 1].min(), settled.max()
        shares = {percent(share(settled >= q), 0): q for q in ends}
        if (settled == ends[1]).sum() == applies.sum():
            yield f"settles {found.subject} mod {ends[1]}"
        else:
            told = " and ".join(f"mod {q} on {part}" for part, q in reversed(shares.items()))
            yield f"settles {found.subject} {told}{of_all}"
    elif (sharp := is_sharp(own, rows) & applies).any():
        yield f"sharp on {percent(share(sharp), 0)}{of_all}"
    elif own.form == "bound":
        slack = least_slack(own, rows, applies)
        yield f"never sharp, but its sides come within {percent(slack, 0)}"
    if own.tolerance:
        yield f"to a tolerance of {own.tolerance:.0e}".replace("e-0", "e-")


def _method(found: Discovery, settings: DiscoverySettings) -> Iterator[str]:
    holdout, pool, source = found.holdout, found.pool, found.question.source
    drawn = ", a sample of those" if source.size or source.balance != "none" else ""
    control = ", shuffled as a control" if settings.shuffle_labels else ""
    yield f"Target:   {found.question.asked}{control}"
    yield f"Forms:    {', '.join(found.forms)}"
    yield f"Searched: {holdout.searched.sum():,} {source.plural}{drawn} {source.scope}"
    if holdout.small_words:
        yield f"Skipped:  {holdout.small_words}, since a theorem may have small exceptions"
    if holdout.copies:
        yield f"Skipped:  {counted(holdout.copies, 'repeat')} of earlier {source.noun}s"
    quantities = "1 quantity" if len(pool.entries) == 1 else f"{len(pool.entries):,} quantities"
    yield f"Pool:     {quantities}, and {found.conditions:,} conditions on their values"
    if pool.related:
        yield f"Left out: {_numbers(found, pool.related)}, as defined with the target"
    if pool.lacking:
        yield f"Left out: {_numbers(found, pool.lacking)}, which {source.plural} lack"
    if pool.unused:
        yield f"Left out: the file's own columns. To search them: 'extra=[{','.join(pool.unused)}]'"
    yield from (f"Left out: {words}, to save time" for words in found.left_out)
    tested = f"{len(holdout.unseen):,} {holdout.unseen_words}"
    if last := found.confirmation.checked_to:
        tested += f", and every {source.noun} up to {last:,}"
    yield f"Tested:   {tested}"


def _numbers(found: Discovery, entries: list[str]) -> str:
    """Each quantity once, whatever its moduli."""
    residues = {name: found.question.catalogue.residue(name) for name in names_in(entries)}
    names = (x.replace(f"_mod{r.modulus}", "_modM") if r else x for x, r in residues.items())
    return some_of([*dict.fromkeys(names)], 6)


def _not_shown(found: Discovery, shown: list[Conjecture]) -> Iterator[str]:
    rest = [each for each in found.conjectures if each not in shown]
    following = sum(bool(each.follows_from) for each in rest if each.status != "refuted")
    counts = Counter(
        each.status for each in rest if each.status == "refuted" or not each.follows_from
    )
    parts = [f"{counts[x]:,} {'' if x == 'refuted' else 'more '}{x}" for x in STATUSES if counts[x]]
    parts += [f"{counted(following, 'case')} that the relations settle"] if following else []
    if parts:
        yield f"Not shown: {', '.join(parts)}. See relations.csv and conjectures.csv."


def _outcome(found: Discovery, shown: list[Conjecture]) -> Iterator[str]:
    source, confirmed = found.question.source, found.having("confirmed")
    agreeing = [x.unseen for each in shown if each.status == "confirmed" for x in each.trials]
    if n := min(agreeing, default=0):
        # Any commoner ones would have shown, 19 times in 20.
        exceptions = f"exceptions commoner than about 1 in {n // 3:,}"
        yield f"For scale, {n:,} {source.noun}s that agree only exclude {exceptions}."
    if found.has_classes and (decided := decided_share(confirmed, found.rows, found)):
        rest = f"{percent(1 - decided, 0)} stay" if decided < 1 else "none stays"
        part = f"{percent(decided, 0)} of the {source.noun}s"
        yield f"The conjectures decide {part}; {rest} undecided."
    if confirmed:
        return
    yield f"No rule was {'confirmed' if found.conjectures else 'found'}."
    if found.conjectures or len(found.holdout.unseen) < FEWEST_UNSEEN:
        yield f"More evidence would take {source.more_rows()}."
    else:
        yield f"Further quantities may help, as in 'extra=[...]', or {source.more_rows()}."
    counts = pd.Series(found.question.values).value_counts()
    if found.has_classes and len(counts) > 2:
        example = Term(found.question.formula, "==", (counts.index.tolist()[0],)).formula
        yield f"A case must give the target's value. To rule one out, take a target like {example}."
