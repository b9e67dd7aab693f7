"""Where does the mean of a target go as the rows grow? Its means in doubling ranges, and their
plot.

The rows pass by a shard at a time. Of each, only a few sums for each range are kept.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from tabulate import tabulate

from quadlearn.data.catalogue import is_known
from quadlearn.data.question import Question
from quadlearn.data.targets.significance import Estimate, one_split
from quadlearn.errors import UserError, shortened
from quadlearn.findings import Findings
from quadlearn.formulas.evaluation import is_text
from quadlearn.plotting import GREY, colour, literal, new_plot
from quadlearn.survey.limits import LEAST_RANGES, Fit, fit_limit
from quadlearn.wording import counted

# Rows up to this size are not fitted. Where that leaves too few ranges, the last so many are.
_FIRST, _RANGES_IF_SMALL = 2.0**12, 8
# A mean is near enough to normal with so many rows, if none has a tenth of their variance.
_LEAST_ROWS, _LEAST_CARRIERS = 30, 10
_LARGEST_VALUE = 1e100  # so that no sum of squares overflows
_RANGES_SHOWN = 20
_REASONS = {
    "unbounded": "the mean {moves}, and is not seen to level off",
    "slow": "the mean may move like a power of log({size}), too slowly to extrapolate",
    "bad fit": "limit + c {base}^-exponent does not fit the means",
    "too few": "it takes {least} doublings of {size}, each with enough {noun}s that vary",
}


class Prediction(NamedTuple):
    """A limit, and whose theorem or conjecture it is."""

    limit: float
    by: str


class Curve(NamedTuple):
    """What a run keeps: its fit.csv, metrics and tags."""

    points: pd.DataFrame
    metrics: Mapping[str, float]
    tags: Mapping[str, str]


def require_order(question: Question) -> None:
    if question.catalogue.order is None:
        raise UserError(
            f"A trend needs to know which {question.source.noun}s are larger. "
            "Name a column of numbers with dataset.order=COLUMN."
        )


def examine_trend(
    question: Question, exponent: float | None = None, prediction: Prediction | None = None
) -> tuple[Findings, str]:
    """What is found, and the text to print of it."""
    source, size = question.source, question.catalogue.size_name
    doublings = _doublings(question)
    ranges, fit = _fitted(doublings, exponent, question.formula.is_condition)
    # The small rows that were not fitted share the first line, so that the table has every row.
    start = min(_FIRST, ranges["low"].min()) if len(ranges) >= LEAST_RANGES else 0
    table = _pooled(doublings, doublings["high"].clip(lower=start))
    table = table[["low", "high", "fields", "mean", "stderr"]]

    metrics: dict[str, float] = {}
    for name, estimate in {"limit": fit.limit, "exponent": fit.exponent}.items():
        if estimate:
            metrics |= dict(zip([name, f"{name}_low", f"{name}_high"], estimate, strict=True))
    metrics |= {"rows": int(table["fields"].sum()), "sum": doublings["sum"].sum()}
    tags = {"verdict": fit.verdict, "size": size, "averaged": question.asked}
    tags["family"] = f"{source.plural} {source.scope}"
    lines = [*_conclusion(fit, ranges, size, source.noun)]
    if prediction:
        metrics["predicted"], tags["predicted_by"] = prediction
        lines.append(_comparison(prediction, fit))
    tags["conclusion"] = " ".join(lines)

    drawn = doublings[doublings["high"] > 0] if fit.verdict == "too few" else ranges
    points = drawn[["low", "high", "mean", "stderr"]].assign(
        size=np.exp(drawn["log_size"]), fitted=np.nan if fit.fitted is None else fit.fitted
    )
    plot = trend_plot({tags["family"]: Curve(points, metrics, tags)})
    title = f"The mean of {question.asked} over all {metrics['rows']:,} {tags['family']}"
    files = {"trend.csv": table, "fit.csv": points, "trend.png": plot}
    text = "\n".join([title, _listing(table, size, source.noun), "", *lines])
    return Findings(metrics, tags, {**files}), text


# From rows to ranges


def _doublings(question: Question) -> pd.DataFrame:
    """A row for each range 2^k < size <= 2^(k+1) that is not empty, and one for size <= 0."""
    source, size, unknown = question.source, question.catalogue.size_name, np.zeros(0)
    pieces: list[dict[str, float]] = []
    for rows in question.population():
        if rows.empty:
            continue
        values = _numbers(question.values_of(rows), question.asked, "target")
        sizes = _numbers(question.catalogue.sizes(rows), size, "dataset.order")
        known = np.isfinite(values)
        unknown = np.append(unknown, values[~known])
        originals = question.catalogue.originals(rows[known])
        pieces += _pieces(sizes[known], values[known], np.bincount(originals)[originals])
        if copies := len(originals) - len(np.unique(originals)):
            question.catalogue.remark(
                f"Repeats of earlier {source.noun}s: {copies:,}. They count in the means, but do "
                "not make them more certain."
            )
    if not pieces and len(unknown):
        raise UserError(
            f"No {source.noun} has a value for {question.asked}. Choose another target."
        )
    if not pieces:
        raise UserError(f"There are no {source.plural} {source.scope}. Loosen dataset.where.")
    question.note_left_out(unknown)
    table = pd.DataFrame(pieces)
    ranges = _pooled(table, table["high"])
    ranges.loc[ranges.index[-1], "high"] = table["largest"].max()
    return ranges


def _numbers(column: np.ndarray, name: str, key: str) -> np.ndarray:
    if is_text(column):
        fix = "Compare it with a value, to get a share" if key == "target" else f"Change {key}"
        raise UserError(f"{name} is text, and a trend needs numbers. {fix}.")
    if column.dtype.kind in "fO" and (abs(column[is_known(column)]) > _LARGEST_VALUE).any():
        raise UserError(f"{name} passes 10^100, too large for a trend. Take its logarithm.")
    return column.astype(float)


def _pieces(sizes: np.ndarray, values: np.ndarray, times: np.ndarray) -> Iterator[dict[str, float]]:
    """`times` is how often each row occurs."""
    fractions, powers = np.frexp(sizes)
    ends = np.where(sizes > 0, np.ldexp(1.0, powers - (fractions == 0.5)), 0)
    for high in pd.unique(ends):
        own, its_sizes = values[inside := ends == high], sizes[inside]
        logs = np.log(its_sizes) if high else np.zeros(1)
        yield {
            "low": high / 2 if high else -np.inf,
            "high": high,
            "largest": its_sizes.max(),
            "fields": len(own),
            "times": times[inside].sum(),
            "sum": own.sum(),
            "variance": own.var(),
            "least": own.min(),
            "most": own.max(),
            "log_size": logs.mean(),
            "spread": logs.std(),
        }


def _pooled(pieces: pd.DataFrame, keys: pd.Series | np.ndarray) -> pd.DataFrame:
    """The pieces that share a key as one. Variances are about each mean, so nothing cancels."""
    columns = "low high fields times distinct sum mean stderr variance least most log_size spread"
    pooled = []
    for _, part in pieces.groupby(keys):
        fields, total = part["fields"].sum(), part["sum"].sum()
        shares, least, most = part["fields"] / fields, part["least"].min(), part["most"].max()
        mean, log_size = np.clip(total / fields, least, most), shares @ part["log_size"]
        variance = shares @ (part["variance"] + (part["sum"] / part["fields"] - mean) ** 2)
        variance = variance if least < most else 0.0
        spread = np.sqrt(shares @ (part["spread"] ** 2 + (part["log_size"] - log_size) ** 2))
        times = part["times"].sum()
        distinct = fields * (fields / times)  # the rows that they are worth (Kish, 1965)
        stderr = np.sqrt(variance / (distinct - 1 or np.nan))
        bounds = part["low"].min(), part["high"].max()
        pooled.append(
            [
                *bounds,
                fields,
                times,
                distinct,
                total,
                mean,
                stderr,
                variance,
                least,
                most,
                log_size,
                spread,
            ]
        )
    return pd.DataFrame(pooled, columns=columns.split())


def _fitted(
    doublings: pd.DataFrame, exponent: float | None, is_share: bool
) -> tuple[pd.DataFrame, Fit]:
    """The ranges that are fitted, and their fit."""
    positive = doublings[doublings["high"] > 0]
    large = _from_first(positive)
    fields, value = round(large["distinct"].sum()), large["least"].min()
    if len(large) >= LEAST_RANGES and fields >= _LEAST_ROWS and value == large["most"].max():
        limit = one_split(value, fields) if is_share else Estimate(value, value, value)
        return large, Fit("constant", limit, fitted=np.full(len(large), value))
    ranges = _from_first(_sound(positive))
    return ranges, fit_limit(ranges, exponent, is_share)


def _from_first(ranges: pd.DataFrame) -> pd.DataFrame:
    large = ranges[ranges["low"] >= _FIRST]
    return large if len(large) >= LEAST_RANGES else ranges.tail(_RANGES_IF_SMALL)


def _sound(doublings: pd.DataFrame) -> pd.DataFrame:
    """From the top down, a range whose error cannot be trusted is joined to the next."""
    keys, stop = np.full(len(doublings), np.nan), len(doublings)
    for start in reversed(range(stop)):
        row = _pooled(doublings[start:stop], np.zeros(stop - start)).iloc[0]
        farthest = max(row["most"] - row["mean"], row["mean"] - row["least"])
        is_shared = row["distinct"] * row["variance"] > _LEAST_CARRIERS * farthest**2
        if row["distinct"] >= _LEAST_ROWS and is_shared:
            keys[start:stop], stop = start, start
    return _pooled(doublings, keys)


# In words


def _listing(table: pd.DataFrame, size: str, noun: str) -> str:
    rows = [
        [_size(high), f"{fields:,}", f"{mean:.6g}", "" if np.isnan(stderr) else f"{stderr:.2g}"]
        for _, high, fields, mean, stderr in table.tail(_RANGES_SHOWN).itertuples(index=False)
    ]
    headers = [f"{size} up to", f"{noun}s", "mean", "standard error"]
    text = tabulate(rows, headers, disable_numparse=True, stralign="right")
    hidden = len(table) - len(rows)
    return f"{text}\ntrend.csv has {counted(hidden, 'lower range')} too." if hidden else text


def _conclusion(fit: Fit, ranges: pd.DataFrame, size: str, noun: str) -> Iterator[str]:
    base = size if size.isidentifier() else f"({size})"
    if not fit.limit:
        moves = "grows" if ranges["mean"].diff().sum() > 0 else "falls"
        reason = _REASONS[fit.verdict].format(
            size=size, base=base, noun=noun, moves=moves, least=LEAST_RANGES
        )
        yield f"These data do not tell the limit: {reason}."
        return
    scope = f"{size} > {_size(ranges['low'].min())}"
    if fit.verdict == "constant":
        yield f"It is {fit.limit.value:g} for all {ranges['fields'].sum():,} {noun}s with {scope}."
    elif fit.exponent:
        is_given = fit.exponent.low == fit.exponent.high
        exponent = f"{fit.exponent.value:.4g}, as given" if is_given else in_words(fit.exponent)
        yield f"Limit {in_words(fit.limit)}, exponent {exponent}."
        yield f"Intervals are 95%, if the mean is limit + c {base}^-exponent for {scope}."
        if fit.if_logarithmic is not None:
            yield f"limit + c / log({size}) also fits, with the limit {fit.if_logarithmic:.3g}."
    else:
        yield f"Limit {in_words(fit.limit)}: the mean is not seen to move for {scope}."
        yield "The interval is 95%, unless the mean drifts too slowly for these data to show."


def _comparison(prediction: Prediction, fit: Fit) -> str:
    words = f"Predicted by {prediction.by}: {prediction.limit:.5g}"
    if not fit.limit:
        return f"{words}."
    is_inside = fit.limit.low <= prediction.limit <= fit.limit.high
    return f"{words}, {'inside' if is_inside else 'outside'} the interval."


def in_words(estimate: Estimate) -> str:
    """With the digits that its interval warrants."""
    width = min(estimate.high - estimate.low, abs(estimate.value) or np.inf)
    decimals = max(0, 1 - math.floor(math.log10(width / 2))) if width else 0
    form = f"z,.{decimals}f" if decimals <= 12 and abs(estimate.value) < 1e12 else ".6g"
    return "{} ({} to {})".format(*(format(each, form) for each in estimate))


def _size(value: float) -> str:
    return f"{value:,.15g}"


# In a picture


def trend_plot(curves: Mapping[str, Curve]) -> Figure:
    """Of one target, with a colour for each of the named families."""
    tags = [curve.tags for curve in curves.values()]
    sizes = dict.fromkeys(each["size"] for each in tags)
    title = shortened(f"The mean of {tags[0]['averaged']}", 70)
    figure, axes = new_plot(title, " or ".join(sizes), "Mean, with two standard errors", (7.2, 4.6))
    axes.set_xscale("log")
    axes.ticklabel_format(axis="y", useOffset=False)
    keys, predictions = [], {}
    for position, (name, (points, metrics, its_tags)) in enumerate(curves.items()):
        ink, x, outcome = colour(position), points["size"], "these data do not tell the limit"
        dots = axes.errorbar(x, points["mean"], 2 * points["stderr"], fmt="o", color=ink, ms=4)
        if "limit" in metrics:
            limit = Estimate(metrics["limit"], metrics["limit_low"], metrics["limit_high"])
            outcome = f"fit, and its limit (dotted, in a 95% band): {in_words(limit)}"
            axes.axhspan(limit.low, limit.high, color=ink, alpha=0.12, linewidth=0)
            axes.axhline(limit.value, color=ink, linestyle=":")
            dots = (dots, *axes.plot(x, points["fitted"], color=ink, linewidth=1.2))  # type: ignore[assignment]
        keys.append((dots, literal(f"{shortened(name, 100)}\n{outcome}")))
        if "predicted" in metrics:
            predictions[metrics["predicted"]] = its_tags["predicted_by"]
    for value, by in predictions.items():
        axes.axhline(value, color=GREY, linestyle="--", linewidth=1)
        place = {"xycoords": ("axes fraction", "data"), "textcoords": "offset points"}
        axes.annotate(f"{by}: {value:.4g}", (0.01, value), (0, 3), fontsize=8, **place)  # type: ignore[arg-type]
    axes.margins(y=0.08)
    axes.autoscale_view()
    room = 0.1 + 0.32 * len(keys)  # in inches, for the legend below the axes
    figure.set_figheight(height := figure.get_figheight() + room)
    figure.subplots_adjust(bottom=(0.6 + room) / height, top=1 - 0.45 / height)
    figure.legend(*zip(*keys, strict=True), loc="lower center", fontsize=8, frameon=False)
    return figure
