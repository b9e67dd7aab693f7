"""Write dvc.yaml from params.yaml, experiments/ and the package's import graph: `make pipeline`.

Each stage depends on just the data, configs and modules that it uses, which is more than anyone
would keep true by hand.
"""

import re
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

import grimp
import yaml
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.types import RunMode

from quadlearn.data.spec import declared_datasets
from quadlearn.launching.composition import hydra_session
from quadlearn.launching.override_errors import GROUPS
from quadlearn.studies.catalogue import Study, load_study, study_files
from quadlearn.workspace import BUNDLED as ROOT

HEADER = "# Written by `make pipeline`. Edit params.yaml or experiments/, not this file.\n"
# `dvc exp run --temp` works in a copy of the project, which must then be the workspace.
QUADLEARN = "QUADLEARN_HOME=. quadlearn"
GRAPH = grimp.build_graph("quadlearn", cache_dir=None)

# Imported on the way, but with no say in the results of any stage.
BYSTANDERS = ("errors", "progress", "data.reading", "launching.override_errors", "launching.tuner")
SYMBOLIC = ("learners.symbolic", "evaluation.symbolic")


def sources(roots: list[str], without: tuple[str, ...] = ()) -> list[str]:
    """The files that `roots` import, however indirectly; a folder stands for all of its own."""
    skipped = tuple(f"quadlearn.{name}." for name in (*BYSTANDERS, *without))
    found, pending = set(), [f"quadlearn.{name}" for name in roots]
    while pending:
        if (module := pending.pop()) not in found and not f"{module}.".startswith(skipped):
            found.add(module)
            pending += GRAPH.find_modules_directly_imported_by(module)
    by_folder = defaultdict(set)
    for module in found:
        path = Path("src", *module.split("."))
        path = path / "__init__.py" if (ROOT / path).is_dir() else path.with_suffix(".py")
        by_folder[path.parent].add(path)
    paths: list[Path] = []
    for folder, files in by_folder.items():
        everything = {path.relative_to(ROOT) for path in (ROOT / folder).rglob("*.py")}
        paths += [folder] if everything - {folder / "__init__.py"} <= files else files
    return sorted(path.as_posix() for path in paths)


def choices(study: Study) -> dict[str, set[str]]:
    """Every choice that the study makes in each config group, defaults included."""
    chosen = defaultdict(set)
    with hydra_session(study.command) as (hydra, _):
        defaults = hydra.compose_config(study.command, [], RunMode.RUN).hydra.runtime.choices
        parser = OverridesParser.create(hydra.config_loader)
        for sweep in study.sweeps:
            given = {each.key_or_group: each for each in parser.parse_overrides(sweep.split())}
            for group in (group for group in GROUPS if group in defaults):
                if group not in given:
                    chosen[group].add(defaults[group])
                elif given[group].is_sweep_override():
                    chosen[group].update(given[group].sweep_string_iterator())
                else:
                    chosen[group].add(given[group].get_value_element_as_str())
    return chosen


def study_stage(study: Study) -> dict[str, Any]:
    chosen = choices(study)
    datasets = sorted(chosen.pop("dataset"))
    configs = sorted(f"conf/{group}/{name}.yaml" for group in chosen for name in chosen[group])
    texts = "".join((ROOT / path).read_text() for path in configs)
    targets = re.findall(r"_target_: quadlearn\.([\w.]+)\.\w+", texts)
    is_symbolic = "learners.symbolic" in targets
    configs += ["conf/common.yaml", f"conf/{study.command}.yaml"]
    configs += ["conf/formulas.yaml"] if is_symbolic else []
    roots = [f"commands.{study.command}", "studies.export", *targets]
    return {
        "cmd": study.command_line.replace("quadlearn", QUADLEARN, 1),
        "deps": [
            *(f"data/datasets/{name}.parquet" for name in datasets),
            # A formula is also checked on all the fields of the range.
            *(["data/fields"] if is_symbolic else []),
            *sources(roots, without=() if is_symbolic else SYMBOLIC),
        ],
        "params": [
            *(f"datasets.{name}" for name in datasets),
            {f"experiments/{study.name}.yaml": ["sweeps"]},
            *({path: None} for path in configs),  # every key of the file
        ],
        "outs": [f"results/{study.name}"],
        "metrics": [f"results/{study.name}.json"],
    }


def pipeline() -> str:
    studies = [load_study(name) for name in sorted(study_files())]
    stages = {
        "fields": {
            "cmd": f"{QUADLEARN} data fields",
            "deps": sources(["data.shards"]),
            "params": ["fields"],
            "outs": ["data/fields"],
        },
        "dataset": {
            "foreach": list(declared_datasets()),
            "do": {
                "cmd": f"{QUADLEARN} data ${{item}}",
                "deps": ["data/fields", *sources(["data.datasets"], without=("arithmetic",))],
                "params": ["datasets.${item}"],
                "outs": ["data/datasets/${item}.parquet"],
            },
        },
        **{study.name: study_stage(study) for study in studies},
        "report": {
            "cmd": f"{QUADLEARN} report",
            "deps": [
                *(f"results/{study.name}" for study in studies),
                "experiments",
                "src/quadlearn/studies",
                "src/quadlearn/evaluation/plots.py",
                "src/quadlearn/evaluation/style.py",
            ],
            "outs": ["reports"],
        },
    }
    return HEADER + yaml.safe_dump({"stages": stages}, sort_keys=False)


if __name__ == "__main__":
    sys.stdout.write(pipeline())
