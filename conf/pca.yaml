defaults:
  - common
  - features: an
  - _self_

scale: false # bring each feature to variance 1 first
points: 20000 # fields to plot, drawn by the seed; the components are those of all fields
