# -m hydra/launcher=slurm hydra.launcher.partition=NAME
# Every job of the sweep becomes a task of one Slurm array. The nodes must share the workspace.
defaults:
  - submitit_slurm

submitit_folder: ${workspace:}/.submitit/%j
timeout_min: 60
cpus_per_task: 4
mem_gb: 8
array_parallelism: 64
