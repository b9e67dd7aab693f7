# -m hydra/launcher=ray_cluster, with RAY_ADDRESS and MLFLOW_TRACKING_URI set.
# hydra/launcher=ray starts Ray on this machine instead.
defaults:
  - ray

ray:
  init:
    address: ${oc.env:RAY_ADDRESS,auto}
    object_store_memory: null # the plugin's default is refused by a cluster that is running
  remote:
    num_cpus: 1
    max_retries: 3 # for a job whose worker dies
