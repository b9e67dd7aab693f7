"""`quadlearn check`: a conjectured formula against fields, one by one."""

import argparse
import json

import numpy as np
import pandas as pd
from tabulate import tabulate

from quadlearn.data import DatasetSpec, load_dataset, population
from quadlearn.data.conjectures import Conjecture, checked_thresholds, find_conjecture
from quadlearn.data.features import require_features
from quadlearn.data.spec import declared_datasets, declared_spec
from quadlearn.data.targets import Target
from quadlearn.errors import UserError
from quadlearn.evaluation.formula_check import Verdict, check_formula, describe_rule
from quadlearn.formulas import parse


def run(arguments: argparse.Namespace) -> None:
    conjecture = find_conjecture(arguments.formula.strip())
    formula, target = parse(conjecture.formula), Target(arguments.target)
    require_features(formula.names)
    spec = _spec(arguments, conjecture)
    classes = _classes(spec, target)
    thresholds = checked_thresholds(arguments.threshold or conjecture.threshold, len(classes))

    every_field = arguments.all or (arguments.min, arguments.max, arguments.classes) != (None,) * 3
    shards = population(spec) if every_field else [load_dataset(spec).fields]
    verdict = check_formula(formula, shards, classes, thresholds, target)

    if arguments.json:
        subject = {"formula": str(formula), "dataset": spec.name, "classes": classes}
        print(json.dumps(subject | _as_json(verdict, fitted=thresholds is None), indent=2))
        return
    rule = describe_rule(verdict.thresholds, classes, target)
    fitted = " (threshold fitted to these fields, as none was given)" if thresholds is None else ""
    print(f"Formula:  {formula}\nRule:     {rule}{fitted}")
    print(f"Fields:   {_describe_range(spec) if every_field else f'the dataset {spec.name}'}")
    print(f"Accuracy: {verdict}")
    if verdict.errors:
        print(_describe_errors(verdict))


def _spec(arguments: argparse.Namespace, conjecture: Conjecture) -> DatasetSpec:
    if not (name := arguments.dataset or conjecture.dataset):
        raise UserError(f"Name the fields with --dataset: {', '.join(declared_datasets())}.")
    if arguments.classes and min(arguments.classes) < 1:
        raise UserError("A class number is at least 1. Change --classes.")
    changes = {"min_D": arguments.min, "max_D": arguments.max, "classes": arguments.classes}
    return declared_spec(name, **{key: new for key, new in changes.items() if new is not None})


def _classes(spec: DatasetSpec, target: Target) -> list[int]:
    if target is Target.PARITY:
        return [0, 1]
    classes = list(spec.classes or np.unique(pd.concat(s["h"] for s in population(spec))).tolist())
    if len(classes) < 2:
        raise UserError("It takes two class numbers to tell fields apart. Give --classes 1 2.")
    return classes


def _as_json(verdict: Verdict, fitted: bool) -> dict[str, object]:
    thresholds = verdict.thresholds
    return {
        "accuracy": verdict.accuracy,
        "fields": verdict.fields,
        "errors": verdict.errors,
        "errors_by_h": verdict.errors_by_h,
        "undefined": verdict.undefined,
        "threshold": thresholds[0] if len(thresholds) == 1 else thresholds,
        "threshold_fitted": fitted,
        "counterexamples": _counterexamples(verdict),
    }


def _counterexamples(verdict: Verdict) -> list[dict[str, object]]:
    table = verdict.counterexamples
    return table.astype(object).where(table.notna(), None).to_dict("records")


def _describe_range(spec: DatasetSpec) -> str:
    classes = f"h in {list(spec.classes)} and " if spec.classes else ""
    return f"all with {classes}{spec.min_D:,} <= D <= {spec.max_D:,}"


def _describe_errors(verdict: Verdict) -> str:
    by_h = ", ".join(f"{count:,} with h={h}" for h, count in verdict.errors_by_h.items())
    table = tabulate(_counterexamples(verdict), "keys", missingval="undefined")
    return f"Errors:   {by_h}\n\nThe first counterexamples:\n{table}"
