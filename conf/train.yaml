defaults:
  - common
  - features: row9
  - model: lightgbm
  - split: random
  - tune: none
  - _self_

target: h # or parity
encoding: ${oc.select:model.encoding,auto} # of a_n: raw, onehot, indicator or auto
shuffle_labels: false # the control, which should land at chance
