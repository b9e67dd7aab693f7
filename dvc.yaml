# Written by `make pipeline`. Edit params.yaml or experiments/, not this file.
stages:
  fields:
    cmd: QUADLEARN_HOME=. quadlearn data fields
    deps:
    - src/quadlearn/arithmetic
    - src/quadlearn/data/cache.py
    - src/quadlearn/data/shards.py
    - src/quadlearn/data/spec.py
    - src/quadlearn/resources.py
    - src/quadlearn/settings.py
    - src/quadlearn/workspace.py
    params:
    - fields
    outs:
    - data/fields
  dataset:
    foreach:
    - d12
    - d12_sc
    - d13
    - d13_sc
    - d13_all
    - d1to5
    - d1to8
    - every_h
    do:
      cmd: QUADLEARN_HOME=. quadlearn data ${item}
      deps:
      - data/fields
      - src/quadlearn/data/cache.py
      - src/quadlearn/data/datasets.py
      - src/quadlearn/data/sampling.py
      - src/quadlearn/data/shards.py
      - src/quadlearn/data/spec.py
      - src/quadlearn/resources.py
      - src/quadlearn/settings.py
      - src/quadlearn/workspace.py
      params:
      - datasets.${item}
      outs:
      - data/datasets/${item}.parquet
  best_learners:
    cmd: QUADLEARN_HOME=. quadlearn train experiment=best_learners
    deps:
    - data/datasets/d13.parquet
    - src/quadlearn/arithmetic
    - src/quadlearn/commands/composition.py
    - src/quadlearn/commands/job.py
    - src/quadlearn/commands/model_config.py
    - src/quadlearn/commands/train.py
    - src/quadlearn/data/__init__.py
    - src/quadlearn/data/cache.py
    - src/quadlearn/data/datasets.py
    - src/quadlearn/data/feature_sets.py
    - src/quadlearn/data/features.py
    - src/quadlearn/data/sampling.py
    - src/quadlearn/data/shards.py
    - src/quadlearn/data/spec.py
    - src/quadlearn/data/splits.py
    - src/quadlearn/data/targets.py
    - src/quadlearn/evaluation/assessment.py
    - src/quadlearn/evaluation/explanations.py
    - src/quadlearn/evaluation/findings.py
    - src/quadlearn/evaluation/importance.py
    - src/quadlearn/evaluation/learning_curves.py
    - src/quadlearn/evaluation/metrics.py
    - src/quadlearn/evaluation/plots.py
    - src/quadlearn/evaluation/search_space.py
    - src/quadlearn/evaluation/style.py
    - src/quadlearn/evaluation/validation.py
    - src/quadlearn/formulas/__init__.py
    - src/quadlearn/formulas/parser.py
    - src/quadlearn/formulas/printing.py
    - src/quadlearn/formulas/tree.py
    - src/quadlearn/learners/__init__.py
    - src/quadlearn/learners/boosting.py
    - src/quadlearn/learners/pipeline.py
    - src/quadlearn/learners/preprocessing.py
    - src/quadlearn/resources.py
    - src/quadlearn/settings.py
    - src/quadlearn/studies/catalogue.py
    - src/quadlearn/studies/export.py
    - src/quadlearn/studies/results.py
    - src/quadlearn/tracking
    - src/quadlearn/workspace.py
    params:
    - datasets.d13
    - experiments/best_learners.yaml:
      - sweeps
    - conf/features/row10.yaml: null
    - conf/features/row11.yaml: null
    - conf/features/row12.yaml: null
    - conf/features/row13.yaml: null
    - conf/features/row14.yaml: null
    - conf/features/row4.yaml: null
    - conf/features/row6.yaml: null
    - conf/features/row7.yaml: null
    - conf/features/row9.yaml: null
    - conf/model/baseline.yaml: null
    - conf/model/catboost.yaml: null
    - conf/model/decision_tree.yaml: null
    - conf/model/ensemble.yaml: null
    - conf/model/lightgbm.yaml: null
    - conf/model/logistic.yaml: null
    - conf/model/loglinear.yaml: null
    - conf/model/mlp.yaml: null
    - conf/model/random_forest.yaml: null
    - conf/model/xgboost.yaml: null
    - conf/split/random.yaml: null
    - conf/tune/none.yaml: null
    - conf/common.yaml: null
    - conf/train.yaml: null
    outs:
    - results/best_learners
    metrics:
    - results/best_learners.json
  boosters:
    cmd: QUADLEARN_HOME=. quadlearn train experiment=boosters
    deps:
    - data/datasets/d12.parquet
    - src/quadlearn/arithmetic
    - src/quadlearn/commands/composition.py
    - src/quadlearn/commands/job.py
    - src/quadlearn/commands/model_config.py
    - src/quadlearn/commands/train.py
    - src/quadlearn/data/__init__.py
    - src/quadlearn/data/cache.py
    - src/quadlearn/data/datasets.py
    - src/quadlearn/data/feature_sets.py
    - src/quadlearn/data/features.py
    - src/quadlearn/data/sampling.py
    - src/quadlearn/data/shards.py
    - src/quadlearn/data/spec.py
    - src/quadlearn/data/splits.py
    - src/quadlearn/data/targets.py
    - src/quadlearn/evaluation/assessment.py
    - src/quadlearn/evaluation/explanations.py
    - src/quadlearn/evaluation/findings.py
    - src/quadlearn/evaluation/importance.py
    - src/quadlearn/evaluation/learning_curves.py
    - src/quadlearn/evaluation/metrics.py
    - src/quadlearn/evaluation/plots.py
    - src/quadlearn/evaluation/search_space.py
    - src/quadlearn/evaluation/style.py
    - src/quadlearn/evaluation/validation.py
    - src/quadlearn/formulas/__init__.py
    - src/quadlearn/formulas/parser.py
    - src/quadlearn/formulas/printing.py
    - src/quadlearn/formulas/tree.py
    - src/quadlearn/learners/__init__.py
    - src/quadlearn/learners/boosting.py
    - src/quadlearn/learners/pipeline.py
    - src/quadlearn/learners/preprocessing.py
    - src/quadlearn/resources.py
    - src/quadlearn/settings.py
    - src/quadlearn/studies/catalogue.py
    - src/quadlearn/studies/export.py
    - src/quadlearn/studies/results.py
    - src/quadlearn/tracking
    - src/quadlearn/workspace.py
    params:
    - datasets.d12
    - experiments/boosters.yaml:
      - sweeps
    - conf/features/ap.yaml: null
    - conf/model/catboost.yaml: null
    - conf/model/lightgbm.yaml: null
    - conf/split/random.yaml: null
    - conf/tune/none.yaml: null
    - conf/common.yaml: null
    - conf/train.yaml: null
    outs:
    - results/boosters
    metrics:
    - results/boosters.json
  bubble_search:
    cmd: QUADLEARN_HOME=. quadlearn bubble experiment=bubble_search
    deps:
    - data/datasets/d12.parquet
    - data/datasets/d13.parquet
    - src/quadlearn/arithmetic
    - src/quadlearn/commands/bubble.py
    - src/quadlearn/commands/composition.py
    - src/quadlearn/commands/job.py
    - src/quadlearn/data/__init__.py
    - src/quadlearn/data/cache.py
    - src/quadlearn/data/datasets.py
    - src/quadlearn/data/feature_sets.py
    - src/quadlearn/data/features.py
    - src/quadlearn/data/sampling.py
    - src/quadlearn/data/shards.py
    - src/quadlearn/data/spec.py
    - src/quadlearn/evaluation/findings.py
    - src/quadlearn/evaluation/style.py
    - src/quadlearn/formulas/__init__.py
    - src/quadlearn/formulas/parser.py
    - src/quadlearn/formulas/printing.py
    - src/quadlearn/formulas/tree.py
    - src/quadlearn/resources.py
    - src/quadlearn/separability/bubble_charts.py
    - src/quadlearn/separability/bubbles.py
    - src/quadlearn/separability/checkpoint.py
    - src/quadlearn/separability/counter.py
    - src/quadlearn/separability/drawing.py
    - src/quadlearn/separability/occupancy.py
    - src/quadlearn/separability/search.py
    - src/quadlearn/separability/shortlist.py
    - src/quadlearn/settings.py
    - src/quadlearn/studies/catalogue.py
    - src/quadlearn/studies/export.py
    - src/quadlearn/studies/results.py
    - src/quadlearn/tracking/history.py
    - src/quadlearn/tracking/interrupts.py
    - src/quadlearn/tracking/location.py
    - src/quadlearn/tracking/provenance.py
    - src/quadlearn/tracking/runs.py
    - src/quadlearn/tracking/store.py
    - src/quadlearn/workspace.py
    params:
    - datasets.d12
    - datasets.d13
    - experiments/bubble_search.yaml:
      - sweeps
    - conf/common.yaml: null
    - conf/bubble.yaml: null
    outs:
    - results/bubble_search
    metrics:
    - results/bubble_search.json
  bubbles:
    cmd: QUADLEARN_HOME=. quadlearn bubble experiment=bubbles
    deps:
    - data/datasets/d12.parquet
    - data/datasets/d13_all.parquet
    - src/quadlearn/arithmetic
    - src/quadlearn/commands/bubble.py
    - src/quadlearn/commands/composition.py
    - src/quadlearn/commands/job.py
    - src/quadlearn/data/__init__.py
    - src/quadlearn/data/cache.py
    - src/quadlearn/data/datasets.py
    - src/quadlearn/data/feature_sets.py
    - src/quadlearn/data/features.py
    - src/quadlearn/data/sampling.py
    - src/quadlearn/data/shards.py
    - src/quadlearn/data/spec.py
    - src/quadlearn/evaluation/findings.py
    - src/quadlearn/evaluation/style.py
    - src/quadlearn/formulas/__init__.py
    - src/quadlearn/formulas/parser.py
    - src/quadlearn/formulas/printing.py
    - src/quadlearn/formulas/tree.py
    - src/quadlearn/resources.py
    - src/quadlearn/separability/bubble_charts.py
    - src/quadlearn/separability/bubbles.py
    - src/quadlearn/separability/checkpoint.py
    - src/quadlearn/separability/counter.py
    - src/quadlearn/separability/drawing.py
    - src/quadlearn/separability/occupancy.py
    - src/quadlearn/separability/search.py
    - src/quadlearn/separability/shortlist.py
    - src/quadlearn/settings.py
    - src/quadlearn/studies/catalogue.py
    - src/quadlearn/studies/export.py
    - src/quadlearn/studies/results.py
    - src/quadlearn/tracking/history.py
    - src/quadlearn/tracking/interrupts.py
    - src/quadlearn/tracking/location.py
    - src/quadlearn/tracking/provenance.py
    - src/quadlearn/tracking/runs.py
    - src/quadlearn/tracking/store.py
    - src/quadlearn/workspace.py
    params:
    - datasets.d12
    - datasets.d13_all
    - experiments/bubbles.yaml:
      - sweeps
    - conf/common.yaml: null
    - conf/bubble.yaml: null
    outs:
    - results/bubbles
    metrics:
    - results/bubbles.json
  bubbles_d13:
    cmd: QUADLEARN_HOME=. quadlearn bubble experiment=bubbles_d13
    deps:
    - data/datasets/d13.parquet
    - src/quadlearn/arithmetic
    - src/quadlearn/commands/bubble.py
    - src/quadlearn/commands/composition.py
    - src/quadlearn/commands/job.py
    - src/quadlearn/data/__init__.py
    - src/quadlearn/data/cache.py
    - src/quadlearn/data/datasets.py
    - src/quadlearn/data/feature_sets.py
    - src/quadlearn/data/features.py
    - src/quadlearn/data/sampling.py
    - src/quadlearn/data/shards.py
    - src/quadlearn/data/spec.py
    - src/quadlearn/evaluation/findings.py
    - src/quadlearn/evaluation/style.py
    - src/quadlearn/formulas/__init__.py
    - src/quadlearn/formulas/parser.py
    - src/quadlearn/formulas/printing.py
    - src/quadlearn/formulas/tree.py
    - src/quadlearn/resources.py
    - src/quadlearn/separability/bubble_charts.py
    - src/quadlearn/separability/bubbles.py
    - src/quadlearn/separability/checkpoint.py
    - src/quadlearn/separability/counter.py
    - src/quadlearn/separability/drawing.py
    - src/quadlearn/separability/occupancy.py
    - src/quadlearn/separability/search.py
    - src/quadlearn/separability/shortlist.py
    - src/quadlearn/settings.py
    - src/quadlearn/studies/catalogue.py
    - src/quadlearn/studies/export.py
    - src/quadlearn/studies/results.py
    - src/quadlearn/tracking/history.py
    - src/quadlearn/tracking/interrupts.py
    - src/quadlearn/tracking/location.py
    - src/quadlearn/tracking/provenance.py
    - src/quadlearn/tracking/runs.py
    - src/quadlearn/tracking/store.py
    - src/quadlearn/workspace.py
    params:
    - datasets.d13
    - experiments/bubbles_d13.yaml:
      - sweeps
    - conf/common.yaml: null
    - conf/bubble.yaml: null
    outs:
    - results/bubbles_d13
    metrics:
    - results/bubbles_d13.json
  continued_fraction:
    cmd: QUADLEARN_HOME=. quadlearn train experiment=continued_fraction
    deps:
    - data/datasets/d13.parquet
    - src/quadlearn/arithmetic
    - src/quadlearn/commands/composition.py
    - src/quadlearn/commands/job.py
    - src/quadlearn/commands/model_config.py
    - src/quadlearn/commands/train.py
    - src/quadlearn/data/__init__.py
    - src/quadlearn/data/cache.py
    - src/quadlearn/data/datasets.py
    - src/quadlearn/data/feature_sets.py
    - src/quadlearn/data/features.py
    - src/quadlearn/data/sampling.py
    - src/quadlearn/data/shards.py
    - src/quadlearn/data/spec.py
    - src/quadlearn/data/splits.py
    - src/quadlearn/data/targets.py
    - src/quadlearn/evaluation/assessment.py
    - src/quadlearn/evaluation/explanations.py
    - src/quadlearn/evaluation/findings.py
    - src/quadlearn/evaluation/importance.py
    - src/quadlearn/evaluation/learning_curves.py
    - src/quadlearn/evaluation/metrics.py
    - src/quadlearn/evaluation/plots.py
    - src/quadlearn/evaluation/search_space.py
    - src/quadlearn/evaluation/style.py
    - src/quadlearn/evaluation/validation.py
    - src/quadlearn/formulas/__init__.py
    - src/quadlearn/formulas/parser.py
    - src/quadlearn/formulas/printing.py
    - src/quadlearn/formulas/tree.py
    - src/quadlearn/learners/__init__.py
    - src/quadlearn/learners/boosting.py
    - src/quadlearn/learners/pipeline.py
    - src/quadlearn/learners/preprocessing.py
    - src/quadlearn/resources.py
    - src/quadlearn/settings.py
    - src/quadlearn/studies/catalogue.py
    - src/quadlearn/studies/export.py
    - src/quadlearn/studies/results.py
    - src/quadlearn/tracking
    - src/quadlearn/workspace.py
    params:
    - datasets.d13
    - experiments/continued_fraction.yaml:
      - sweeps
    - conf/features/cf.yaml: null
    - conf/model/lightgbm.yaml: null
    - conf/split/random.yaml: null
    - conf/tune/none.yaml: null
    - conf/common.yaml: null
    - conf/train.yaml: null
    outs:
    - results/continued_fraction
    metrics:
    - results/continued_fraction.json
  control:
    cmd: QUADLEARN_HOME=. quadlearn train experiment=control
    deps:
    - data/datasets/d13.parquet
    - src/quadlearn/arithmetic
    - src/quadlearn/commands/composition.py
    - src/quadlearn/commands/job.py
    - src/quadlearn/commands/model_config.py
    - src/quadlearn/commands/train.py
    - src/quadlearn/data/__init__.py
    - src/quadlearn/data/cache.py
    - src/quadlearn/data/datasets.py
    - src/quadlearn/data/feature_sets.py
    - src/quadlearn/data/features.py
    - src/quadlearn/data/sampling.py
    - src/quadlearn/data/shards.py
    - src/quadlearn/data/spec.py
    - src/quadlearn/data/splits.py
    - src/quadlearn/data/targets.py
    - src/quadlearn/evaluation/assessment.py
    - src/quadlearn/evaluation/explanations.py
    - src/quadlearn/evaluation/findings.py
    - src/quadlearn/evaluation/importance.py
    - src/quadlearn/evaluation/learning_curves.py
    - src/quadlearn/evaluation/metrics.py
    - src/quadlearn/evaluation/plots.py
    - src/quadlearn/evaluation/search_space.py
    - src/quadlearn/evaluation/style.py
    - src/quadlearn/evaluation/validation.py
    - src/quadlearn/formulas/__init__.py
    - src/quadlearn/formulas/parser.py
    - src/quadlearn/formulas/printing.py
    - src/quadlearn/formulas/tree.py
    - src/quadlearn/learners/__init__.py
    - src/quadlearn/learners/boosting.py
    - src/quadlearn/learners/pipeline.py
    - src/quadlearn/learners/preprocessing.py
    - src/quadlearn/resources.py
    - src/quadlearn/settings.py
    - src/quadlearn/studies/catalogue.py
    - src/quadlearn/studies/export.py
    - src/quadlearn/studies/results.py
    - src/quadlearn/tracking
    - src/quadlearn/workspace.py
    params:
    - datasets.d13
    - experiments/control.yaml:
      - sweeps
    - conf/features/row9.yaml: null
    - conf/model/lightgbm.yaml: null
    - conf/split/random.yaml: null
    - conf/tune/none.yaml: null
    - conf/common.yaml: null
    - conf/train.yaml: null
    outs:
    - results/control
    metrics:
    - results/control.json
  exact_formulas:
    cmd: QUADLEARN_HOME=. quadlearn train experiment=exact_formulas
    deps:
    - data/datasets/d12_sc.parquet
    - data/datasets/d1to8.parquet
    - data/fields
    - src/quadlearn/arithmetic
    - src/quadlearn/commands/composition.py
    - src/quadlearn/commands/job.py
    - src/quadlearn/commands/model_config.py
    - src/quadlearn/commands/train.py
    - src/quadlearn/data/__init__.py
    - src/quadlearn/data/cache.py
    - src/quadlearn/data/conjectures.py
    - src/quadlearn/data/datasets.py
    - src/quadlearn/data/feature_sets.py
    - src/quadlearn/data/features.py
    - src/quadlearn/data/sampling.py
    - src/quadlearn/data/shards.py
    - src/quadlearn/data/spec.py
    - src/quadlearn/data/splits.py
    - src/quadlearn/data/targets.py
    - src/quadlearn/evaluation/assessment.py
    - src/quadlearn/evaluation/explanations.py
    - src/quadlearn/evaluation/findings.py
    - src/quadlearn/evaluation/formula_check.py
    - src/quadlearn/evaluation/importance.py
    - src/quadlearn/evaluation/learning_curves.py
    - src/quadlearn/evaluation/metrics.py
    - src/quadlearn/evaluation/plots.py
    - src/quadlearn/evaluation/search_space.py
    - src/quadlearn/evaluation/style.py
    - src/quadlearn/evaluation/symbolic.py
    - src/quadlearn/evaluation/validation.py
    - src/quadlearn/formulas
    - src/quadlearn/learners/boosting.py
    - src/quadlearn/learners/pipeline.py
    - src/quadlearn/learners/preprocessing.py
    - src/quadlearn/learners/symbolic
    - src/quadlearn/resources.py
    - src/quadlearn/settings.py
    - src/quadlearn/studies/catalogue.py
    - src/quadlearn/studies/export.py
    - src/quadlearn/studies/results.py
    - src/quadlearn/tracking
    - src/quadlearn/workspace.py
    params:
    - datasets.d12_sc
    - datasets.d1to8
    - experiments/exact_formulas.yaml:
      - sweeps
    - conf/features/residues.yaml: null
    - conf/features/row9.yaml: null
    - conf/model/operon.yaml: null
    - conf/split/random.yaml: null
    - conf/tune/none.yaml: null
    - conf/common.yaml: null
    - conf/train.yaml: null
    - conf/formulas.yaml: null
    outs:
    - results/exact_formulas
    metrics:
    - results/exact_formulas.json
  extrapolation:
    cmd: QUADLEARN_HOME=. quadlearn train experiment=extrapolation
    deps:
    - data/datasets/d13.parquet
    - data/fields
    - src/quadlearn/arithmetic
    - src/quadlearn/commands/composition.py
    - src/quadlearn/commands/job.py
    - src/quadlearn/commands/model_config.py
    - src/quadlearn/commands/train.py
    - src/quadlearn/data/__init__.py
    - src/quadlearn/data/cache.py
    - src/quadlearn/data/conjectures.py
    - src/quadlearn/data/datasets.py
    - src/quadlearn/data/feature_sets.py
    - src/quadlearn/data/features.py
    - src/quadlearn/data/sampling.py
    - src/quadlearn/data/shards.py
    - src/quadlearn/data/spec.py
    - src/quadlearn/data/splits.py
    - src/quadlearn/data/targets.py
    - src/quadlearn/evaluation/assessment.py
    - src/quadlearn/evaluation/explanations.py
    - src/quadlearn/evaluation/findings.py
    - src/quadlearn/evaluation/formula_check.py
    - src/quadlearn/evaluation/importance.py
    - src/quadlearn/evaluation/learning_curves.py
    - src/quadlearn/evaluation/metrics.py
    - src/quadlearn/evaluation/plots.py
    - src/quadlearn/evaluation/search_space.py
    - src/quadlearn/evaluation/style.py
    - src/quadlearn/evaluation/symbolic.py
    - src/quadlearn/evaluation/validation.py
    - src/quadlearn/formulas
    - src/quadlearn/learners/__init__.py
    - src/quadlearn/learners/boosting.py
    - src/quadlearn/learners/pipeline.py
    - src/quadlearn/learners/preprocessing.py
    - src/quadlearn/learners/symbolic
    - src/quadlearn/resources.py
    - src/quadlearn/settings.py
    - src/quadlearn/studies/catalogue.py
    - src/quadlearn/studies/export.py
    - src/quadlearn/studies/results.py
    - src/quadlearn/tracking
    - src/quadlearn/workspace.py
    params:
    - datasets.d13
    - experiments/extrapolation.yaml:
      - sweeps
    - conf/features/row9.yaml: null
    - conf/model/lightgbm.yaml: null
    - conf/model/loglinear.yaml: null
    - conf/model/operon.yaml: null
    - conf/split/extrapolate.yaml: null
    - conf/tune/none.yaml: null
    - conf/common.yaml: null
    - conf/train.yaml: null
    - conf/formulas.yaml: null
    outs:
    - results/extrapolation
    metrics:
    - results/extrapolation.json
  formulas:
    cmd: QUADLEARN_HOME=. quadlearn train experiment=formulas
    deps:
    - data/datasets/d12_sc.parquet
    - data/datasets/d13_sc.parquet
    - data/fields
    - src/quadlearn/arithmetic
    - src/quadlearn/commands/composition.py
    - src/quadlearn/commands/job.py
    - src/quadlearn/commands/model_config.py
    - src/quadlearn/commands/train.py
    - src/quadlearn/data/__init__.py
    - src/quadlearn/data/cache.py
    - src/quadlearn/data/conjectures.py
    - src/quadlearn/data/datasets.py
    - src/quadlearn/data/feature_sets.py
    - src/quadlearn/data/features.py
    - src/quadlearn/data/sampling.py
    - src/quadlearn/data/shards.py
    - src/quadlearn/data/spec.py
    - src/quadlearn/data/splits.py
    - src/quadlearn/data/targets.py
    - src/quadlearn/evaluation/assessment.py
    - src/quadlearn/evaluation/explanations.py
    - src/quadlearn/evaluation/findings.py
    - src/quadlearn/evaluation/formula_check.py
    - src/quadlearn/evaluation/importance.py
    - src/quadlearn/evaluation/learning_curves.py
    - src/quadlearn/evaluation/metrics.py
    - src/quadlearn/evaluation/plots.py
    - src/quadlearn/evaluation/search_space.py
    - src/quadlearn/evaluation/style.py
    - src/quadlearn/evaluation/symbolic.py
    - src/quadlearn/evaluation/validation.py
    - src/quadlearn/formulas
    - src/quadlearn/learners/boosting.py
    - src/quadlearn/learners/pipeline.py
    - src/quadlearn/learners/preprocessing.py
    - src/quadlearn/learners/symbolic
    - src/quadlearn/resources.py
    - src/quadlearn/settings.py
    - src/quadlearn/studies/catalogue.py
    - src/quadlearn/studies/export.py
    - src/quadlearn/studies/results.py
    - src/quadlearn/tracking
    - src/quadlearn/workspace.py
    params:
    - datasets.d12_sc
    - datasets.d13_sc
    - experiments/formulas.yaml:
      - sweeps
    - conf/features/ramified.yaml: null
    - conf/features/row12.yaml: null
    - conf/features/row9.yaml: null
    - conf/model/operon.yaml: null
    - conf/split/random.yaml: null
    - conf/tune/none.yaml: null
    - conf/common.yaml: null
    - conf/train.yaml: null
    - conf/formulas.yaml: null
    outs:
    - results/formulas
    metrics:
    - results/formulas.json
  learners:
    cmd: QUADLEARN_HOME=. quadlearn train experiment=learners
    deps:
    - data/datasets/d12_sc.parquet
    - src/quadlearn/arithmetic
    - src/quadlearn/commands/composition.py
    - src/quadlearn/commands/job.py
    - src/quadlearn/commands/model_config.py
    - src/quadlearn/commands/train.py
    - src/quadlearn/data/__init__.py
    - src/quadlearn/data/cache.py
    - src/quadlearn/data/datasets.py
    - src/quadlearn/data/feature_sets.py
    - src/quadlearn/data/features.py
    - src/quadlearn/data/sampling.py
    - src/quadlearn/data/shards.py
    - src/quadlearn/data/spec.py
    - src/quadlearn/data/splits.py
    - src/quadlearn/data/targets.py
    - src/quadlearn/evaluation/assessment.py
    - src/quadlearn/evaluation/explanations.py
    - src/quadlearn/evaluation/findings.py
    - src/quadlearn/evaluation/importance.py
    - src/quadlearn/evaluation/learning_curves.py
    - src/quadlearn/evaluation/metrics.py
    - src/quadlearn/evaluation/plots.py
    - src/quadlearn/evaluation/search_space.py
    - src/quadlearn/evaluation/style.py
    - src/quadlearn/evaluation/validation.py
    - src/quadlearn/formulas/__init__.py
    - src/quadlearn/formulas/parser.py
    - src/quadlearn/formulas/printing.py
    - src/quadlearn/formulas/tree.py
    - src/quadlearn/learners/__init__.py
    - src/quadlearn/learners/boosting.py
    - src/quadlearn/learners/pipeline.py
    - src/quadlearn/learners/preprocessing.py
    - src/quadlearn/resources.py
    - src/quadlearn/settings.py
    - src/quadlearn/studies/catalogue.py
    - src/quadlearn/studies/export.py
    - src/quadlearn/studies/results.py
    - src/quadlearn/tracking
    - src/quadlearn/workspace.py
    params:
    - datasets.d12_sc
    - experiments/learners.yaml:
      - sweeps
    - conf/features/ap.yaml: null
    - conf/model/baseline.yaml: null
    - conf/model/catboost.yaml: null
    - conf/model/decision_tree.yaml: null
    - conf/model/ensemble.yaml: null
    - conf/model/lightgbm.yaml: null
    - conf/model/logistic.yaml: null
    - conf/model/loglinear.yaml: null
    - conf/model/mlp.yaml: null
    - conf/model/random_forest.yaml: null
    - conf/model/xgboost.yaml: null
    - conf/split/random.yaml: null
    - conf/tune/none.yaml: null
    - conf/common.yaml: null
    - conf/train.yaml: null
    outs:
    - results/learners
    metrics:
    - results/learners.json
  more_classes:
    cmd: QUADLEARN_HOME=. quadlearn train experiment=more_classes
    deps:
    - data/datasets/d1to5.parquet
    - data/datasets/every_h.parquet
    - src/quadlearn/arithmetic
    - src/quadlearn/commands/composition.py
    - src/quadlearn/commands/job.py
    - src/quadlearn/commands/model_config.py
    - src/quadlearn/commands/train.py
    - src/quadlearn/data/__init__.py
    - src/quadlearn/data/cache.py
    - src/quadlearn/data/datasets.py
    - src/quadlearn/data/feature_sets.py
    - src/quadlearn/data/features.py
    - src/quadlearn/data/sampling.py
    - src/quadlearn/data/shards.py
    - src/quadlearn/data/spec.py
    - src/quadlearn/data/splits.py
    - src/quadlearn/data/targets.py
    - src/quadlearn/evaluation/assessment.py
    - src/quadlearn/evaluation/explanations.py
    - src/quadlearn/evaluation/findings.py
    - src/quadlearn/evaluation/importance.py
    - src/quadlearn/evaluation/learning_curves.py
    - src/quadlearn/evaluation/metrics.py
    - src/quadlearn/evaluation/plots.py
    - src/quadlearn/evaluation/search_space.py
    - src/quadlearn/evaluation/style.py
    - src/quadlearn/evaluation/validation.py
    - src/quadlearn/formulas/__init__.py
    - src/quadlearn/formulas/parser.py
    - src/quadlearn/formulas/printing.py
    - src/quadlearn/formulas/tree.py
    - src/quadlearn/learners/__init__.py
    - src/quadlearn/learners/boosting.py
    - src/quadlearn/learners/pipeline.py
    - src/quadlearn/learners/preprocessing.py
    - src/quadlearn/resources.py
    - src/quadlearn/settings.py
    - src/quadlearn/studies/catalogue.py
    - src/quadlearn/studies/export.py
    - src/quadlearn/studies/results.py
    - src/quadlearn/tracking
    - src/quadlearn/workspace.py
    params:
    - datasets.d1to5
    - datasets.every_h
    - experiments/more_classes.yaml:
      - sweeps
    - conf/features/ap.yaml: null
    - conf/features/residues.yaml: null
    - conf/features/row10.yaml: null
    - conf/features/row9.yaml: null
    - conf/model/lightgbm.yaml: null
    - conf/model/loglinear.yaml: null
    - conf/split/random.yaml: null
    - conf/tune/none.yaml: null
    - conf/common.yaml: null
    - conf/train.yaml: null
    outs:
    - results/more_classes
    metrics:
    - results/more_classes.json
  paper_formulas:
    cmd: QUADLEARN_HOME=. quadlearn train experiment=paper_formulas
    deps:
    - data/datasets/d12_sc.parquet
    - data/datasets/d13_sc.parquet
    - data/fields
    - src/quadlearn/arithmetic
    - src/quadlearn/commands/composition.py
    - src/quadlearn/commands/job.py
    - src/quadlearn/commands/model_config.py
    - src/quadlearn/commands/train.py
    - src/quadlearn/data/__init__.py
    - src/quadlearn/data/cache.py
    - src/quadlearn/data/conjectures.py
    - src/quadlearn/data/datasets.py
    - src/quadlearn/data/feature_sets.py
    - src/quadlearn/data/features.py
    - src/quadlearn/data/sampling.py
    - src/quadlearn/data/shards.py
    - src/quadlearn/data/spec.py
    - src/quadlearn/data/splits.py
    - src/quadlearn/data/targets.py
    - src/quadlearn/evaluation/assessment.py
    - src/quadlearn/evaluation/explanations.py
    - src/quadlearn/evaluation/findings.py
    - src/quadlearn/evaluation/formula_check.py
    - src/quadlearn/evaluation/importance.py
    - src/quadlearn/evaluation/learning_curves.py
    - src/quadlearn/evaluation/metrics.py
    - src/quadlearn/evaluation/plots.py
    - src/quadlearn/evaluation/search_space.py
    - src/quadlearn/evaluation/style.py
    - src/quadlearn/evaluation/symbolic.py
    - src/quadlearn/evaluation/validation.py
    - src/quadlearn/formulas
    - src/quadlearn/learners/boosting.py
    - src/quadlearn/learners/pipeline.py
    - src/quadlearn/learners/preprocessing.py
    - src/quadlearn/learners/symbolic
    - src/quadlearn/resources.py
    - src/quadlearn/settings.py
    - src/quadlearn/studies/catalogue.py
    - src/quadlearn/studies/export.py
    - src/quadlearn/studies/results.py
    - src/quadlearn/tracking
    - src/quadlearn/workspace.py
    params:
    - datasets.d12_sc
    - datasets.d13_sc
    - experiments/paper_formulas.yaml:
      - sweeps
    - conf/features/ramified.yaml: null
    - conf/features/row12.yaml: null
    - conf/features/row9.yaml: null
    - conf/model/formula.yaml: null
    - conf/split/random.yaml: null
    - conf/tune/none.yaml: null
    - conf/common.yaml: null
    - conf/train.yaml: null
    - conf/formulas.yaml: null
    outs:
    - results/paper_formulas
    metrics:
    - results/paper_formulas.json
  profiles:
    cmd: QUADLEARN_HOME=. quadlearn describe experiment=profiles
    deps:
    - data/datasets/d12.parquet
    - data/datasets/d13.parquet
    - data/datasets/d13_all.parquet
    - src/quadlearn/arithmetic
    - src/quadlearn/commands/composition.py
    - src/quadlearn/commands/describe.py
    - src/quadlearn/commands/job.py
    - src/quadlearn/data/__init__.py
    - src/quadlearn/data/cache.py
    - src/quadlearn/data/datasets.py
    - src/quadlearn/data/feature_sets.py
    - src/quadlearn/data/features.py
    - src/quadlearn/data/sampling.py
    - src/quadlearn/data/shards.py
    - src/quadlearn/data/spec.py
    - src/quadlearn/evaluation/findings.py
    - src/quadlearn/evaluation/style.py
    - src/quadlearn/formulas/__init__.py
    - src/quadlearn/formulas/parser.py
    - src/quadlearn/formulas/printing.py
    - src/quadlearn/formulas/tree.py
    - src/quadlearn/resources.py
    - src/quadlearn/separability/drawing.py
    - src/quadlearn/separability/genus.py
    - src/quadlearn/separability/profile.py
    - src/quadlearn/settings.py
    - src/quadlearn/studies/catalogue.py
    - src/quadlearn/studies/export.py
    - src/quadlearn/studies/results.py
    - src/quadlearn/tracking/history.py
    - src/quadlearn/tracking/interrupts.py
    - src/quadlearn/tracking/location.py
    - src/quadlearn/tracking/provenance.py
    - src/quadlearn/tracking/runs.py
    - src/quadlearn/tracking/store.py
    - src/quadlearn/workspace.py
    params:
    - datasets.d12
    - datasets.d13
    - datasets.d13_all
    - experiments/profiles.yaml:
      - sweeps
    - conf/common.yaml: null
    - conf/describe.yaml: null
    outs:
    - results/profiles
    metrics:
    - results/profiles.json
  projections:
    cmd: QUADLEARN_HOME=. quadlearn pca experiment=projections
    deps:
    - data/datasets/d12.parquet
    - data/datasets/d13.parquet
    - src/quadlearn/arithmetic
    - src/quadlearn/commands/composition.py
    - src/quadlearn/commands/job.py
    - src/quadlearn/commands/pca.py
    - src/quadlearn/data/__init__.py
    - src/quadlearn/data/cache.py
    - src/quadlearn/data/datasets.py
    - src/quadlearn/data/feature_sets.py
    - src/quadlearn/data/features.py
    - src/quadlearn/data/sampling.py
    - src/quadlearn/data/shards.py
    - src/quadlearn/data/spec.py
    - src/quadlearn/evaluation/findings.py
    - src/quadlearn/evaluation/style.py
    - src/quadlearn/formulas/__init__.py
    - src/quadlearn/formulas/parser.py
    - src/quadlearn/formulas/printing.py
    - src/quadlearn/formulas/tree.py
    - src/quadlearn/resources.py
    - src/quadlearn/separability/drawing.py
    - src/quadlearn/separability/pca.py
    - src/quadlearn/separability/pca_plots.py
    - src/quadlearn/settings.py
    - src/quadlearn/studies/catalogue.py
    - src/quadlearn/studies/export.py
    - src/quadlearn/studies/results.py
    - src/quadlearn/tracking/history.py
    - src/quadlearn/tracking/interrupts.py
    - src/quadlearn/tracking/location.py
    - src/quadlearn/tracking/provenance.py
    - src/quadlearn/tracking/runs.py
    - src/quadlearn/tracking/store.py
    - src/quadlearn/workspace.py
    params:
    - datasets.d12
    - datasets.d13
    - experiments/projections.yaml:
      - sweeps
    - conf/features/an.yaml: null
    - conf/features/ap.yaml: null
    - conf/features/row10.yaml: null
    - conf/common.yaml: null
    - conf/pca.yaml: null
    outs:
    - results/projections
    metrics:
    - results/projections.json
  rows:
    cmd: QUADLEARN_HOME=. quadlearn train experiment=rows
    deps:
    - data/datasets/d13.parquet
    - src/quadlearn/arithmetic
    - src/quadlearn/commands/composition.py
    - src/quadlearn/commands/job.py
    - src/quadlearn/commands/model_config.py
    - src/quadlearn/commands/train.py
    - src/quadlearn/data/__init__.py
    - src/quadlearn/data/cache.py
    - src/quadlearn/data/datasets.py
    - src/quadlearn/data/feature_sets.py
    - src/quadlearn/data/features.py
    - src/quadlearn/data/sampling.py
    - src/quadlearn/data/shards.py
    - src/quadlearn/data/spec.py
    - src/quadlearn/data/splits.py
    - src/quadlearn/data/targets.py
    - src/quadlearn/evaluation/assessment.py
    - src/quadlearn/evaluation/explanations.py
    - src/quadlearn/evaluation/findings.py
    - src/quadlearn/evaluation/importance.py
    - src/quadlearn/evaluation/learning_curves.py
    - src/quadlearn/evaluation/metrics.py
    - src/quadlearn/evaluation/plots.py
    - src/quadlearn/evaluation/search_space.py
    - src/quadlearn/evaluation/style.py
    - src/quadlearn/evaluation/validation.py
    - src/quadlearn/formulas/__init__.py
    - src/quadlearn/formulas/parser.py
    - src/quadlearn/formulas/printing.py
    - src/quadlearn/formulas/tree.py
    - src/quadlearn/learners/__init__.py
    - src/quadlearn/learners/boosting.py
    - src/quadlearn/learners/pipeline.py
    - src/quadlearn/learners/preprocessing.py
    - src/quadlearn/resources.py
    - src/quadlearn/settings.py
    - src/quadlearn/studies/catalogue.py
    - src/quadlearn/studies/export.py
    - src/quadlearn/studies/results.py
    - src/quadlearn/tracking
    - src/quadlearn/workspace.py
    params:
    - datasets.d13
    - experiments/rows.yaml:
      - sweeps
    - conf/features/row1.yaml: null
    - conf/features/row10.yaml: null
    - conf/features/row11.yaml: null
    - conf/features/row12.yaml: null
    - conf/features/row13.yaml: null
    - conf/features/row14.yaml: null
    - conf/features/row2.yaml: null
    - conf/features/row3.yaml: null
    - conf/features/row4.yaml: null
    - conf/features/row5.yaml: null
    - conf/features/row6.yaml: null
    - conf/features/row7.yaml: null
    - conf/features/row8.yaml: null
    - conf/features/row9.yaml: null
    - conf/model/lightgbm.yaml: null
    - conf/split/random.yaml: null
    - conf/tune/none.yaml: null
    - conf/common.yaml: null
    - conf/train.yaml: null
    outs:
    - results/rows
    metrics:
    - results/rows.json
  report:
    cmd: QUADLEARN_HOME=. quadlearn report
    deps:
    - results/best_learners
    - results/boosters
    - results/bubble_search
    - results/bubbles
    - results/bubbles_d13
    - results/continued_fraction
    - results/control
    - results/exact_formulas
    - results/extrapolation
    - results/formulas
    - results/learners
    - results/more_classes
    - results/paper_formulas
    - results/profiles
    - results/projections
    - results/rows
    - experiments
    - src/quadlearn/studies
    - src/quadlearn/evaluation/plots.py
    - src/quadlearn/evaluation/style.py
    outs:
    - reports
