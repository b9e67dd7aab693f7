# quadlearn bubble experiment=bubbles
# Run time: 25 seconds on two cores
title: The bubbles of the paper's triples for $h=1$ against $h=2$
command: bubble
sweeps:
  - dataset=d12 triple=[3,5,7],[665,740,985],[665,740,940],[520,783,991],[691,693,850]
    plot_format=pdf
  - dataset=d12 triple=[589,637,720],[637,720,989],[585,620,931],[372,931,975],[804,931,975]
    plot_format=pdf
  - dataset=d12 triple=[775,819,987],[775,819,988],[2,3,5],[2,3,6] plot_format=pdf
  - dataset=d13_all triple=[3,5,7] plot_format=pdf
fast: dataset.max_D=30000 triple=[3,5,7]
published:
  least_d: # for each h: a row for each a3, and within it a5 and then a7 from 0 to 2
    1:
      - [17, 77, 19, 5, null, null, 41, 14, 11]
      - [3, null, 57, null, null, null, 6, 21, 141]
      - [13, 7, 22, null, null, null, 19, 301, 46]
    2:
      - [122, 182, 218, 185, 35, 65, 26, 119, 74]
      - [87, 42, 78, 285, 105, 15, 66, 609, 39]
      - [178, 238, 58, 10, 70, 85, 34, 91, 106]
    3:
      - [257, 2177, 473, null, null, null, 761, 2429, 254]
      - [993, null, 1257, null, null, null, 321, null, 1101]
      - [733, 7273, 142, null, null, null, 229, 469, 316]
  d12:
    - {triple: [3, 5, 7], g_i: 18, g_ij: 18, g_j: 27}
    - {triple: [665, 740, 985], g_i: 18, g_ij: 18, g_j: 57}
    - {triple: [665, 740, 940], g_ij: 18}
    - {triple: [520, 783, 991], g_ij: 18}
    - {triple: [691, 693, 850], pure_i: 3, pure_j: 48}
    - {triple: [589, 637, 720], g_i: 48, g_ij: 47, g_j: 127}
    - {triple: [637, 720, 989], g_i: 48, g_ij: 47, g_j: 127}
    - {triple: [585, 620, 931], g_i: 64, g_ij: 63, g_j: 143}
    - {triple: [372, 931, 975], g_i: 83, g_ij: 82, g_j: 162}
    - {triple: [804, 931, 975], g_i: 83, g_ij: 82, g_j: 162}
    - {triple: [775, 819, 987], g_i: 84, g_ij: 83, g_j: 163}
  d13_all:
    - {triple: [3, 5, 7], g_i: 18, g_ij: 27, g_j: 16}
