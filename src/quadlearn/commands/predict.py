"""`quadlearn predict`: a run's model on new fields, beside their true class numbers."""

import argparse
import json

import numpy as np
import pandas as pd
from tabulate import tabulate

from quadlearn import arithmetic
from quadlearn.commands.fields import read_source
from quadlearn.data import compute_features
from quadlearn.data.targets import PARITIES, Target
from quadlearn.errors import UserError
from quadlearn.evaluation.metrics import predict
from quadlearn.progress import note
from quadlearn.tracking.history import find_run
from quadlearn.tracking.models import load_model
from quadlearn.tracking.trained_on import TrainedOn


def run(arguments: argparse.Namespace) -> None:
    if bool(arguments.D) == bool(arguments.source):
        raise UserError(
            "Name a run, then either discriminants or --from FILE: `quadlearn predict latest 229`."
        )
    _require_discriminants(arguments.D)
    source_run = find_run(arguments.run)
    model, trained_on = load_model(source_run)
    if arguments.source:
        fields = read_source(arguments)
    else:
        fields = pd.DataFrame(arithmetic.invariants(np.array(arguments.D)))

    X = compute_features(fields, trained_on.features)
    result = predict(model, X, trained_on.target.labels(fields["h"]))
    table = fields[["D"]].assign(
        predicted=result.predicted, probability=result.probabilities.max(axis=1), h=fields["h"]
    )
    if trained_on.target is Target.PARITY:
        table["predicted"] = table["predicted"].map(PARITIES)
    defined = np.isin(result.predicted, result.classes)  # a formula may have no value
    table["predicted"] = table["predicted"].astype(object).where(defined, None)
    caveats = _caveats(fields, trained_on)
    if arguments.json:
        print(json.dumps(table.to_dict("records"), indent=2))
    else:
        print(f"Run {source_run.id[:8]} ({source_run.name})")
        print(tabulate(table.to_dict("list"), "keys", floatfmt=".4f", missingval="undefined"))
    for caveat in caveats:
        note(caveat)


def _require_discriminants(numbers: list[int]) -> None:
    for D in numbers:
        if abs(D) > arithmetic.MAX_DISCRIMINANT:
            raise UserError(f"D={D} is outside the limits. Give one between 5 and 10^12.")
    arithmetic.require_fundamental(np.array(numbers, dtype=np.int64))


def _caveats(fields: pd.DataFrame, trained_on: TrainedOn) -> list[str]:
    low, high, classes = trained_on.min_D, trained_on.max_D, trained_on.classes
    outside = {
        f"D is outside the training range, {low} to {high}": ~fields["D"].between(low, high),
        f"The true h is not among those trained on, {_listed(classes)}": ~fields["h"].isin(classes),
    }
    return [
        f"{reason}: D={_listed(fields['D'][applies].tolist())}."
        for reason, applies in outside.items()
        if applies.any()
    ]


def _listed(numbers: list[int], most: int = 8) -> str:
    rest = f" and {len(numbers) - most:,} more" if len(numbers) > most else ""
    return ", ".join(map(str, numbers[:most])) + rest
