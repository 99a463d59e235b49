# A cooling loop. Both fan lines depend on the one power supply.
name: Cooling loop
time_unit: h
times: [1000, 8760]
reliabilities: [0.9]

components:
  supply: {mtbf: 200000}
  fan: {model: {distribution: weibull, shape: 1.06, scale: 26300}}

system:
  series:
    - standby:
        name: pumps
        units: [{name: pump, mtbf: 12000, standby_rate: 5e-6}]
        spares: 1
        switch_reliability: 0.99
    - k_of_n:
        k: 2
        blocks: [{name: sensor, rate: 8e-6, count: 3}]
        voter: {name: voter, rate: 2e-7}
    - parallel:
        - series: [supply, {name: fan, count: 2}]
        - series: [supply, {name: blower, mtbf: 40000}]
