# Four fans share a load, and two are needed. Each one's rate rises as the square of its share.
name: Fan tray
time_unit: h
times: [2000]

system:
  k_of_n:
    k: 2
    blocks: [{name: fan, mtbf: 10000, count: 4}]

load_sharing:
  - {components: [fan], exponent: 2}
