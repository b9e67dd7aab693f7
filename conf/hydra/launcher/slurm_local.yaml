# A rehearsal of hydra/launcher=slurm on this machine. It starts all jobs at once, so try few.
defaults:
  - submitit_local

submitit_folder: ${workspace:}/.submitit/%j
timeout_min: 60
