# A power unit: 13 groups in series, each of like items in parallel. Capacities are in percent of full load.
name: Power unit
time_unit: h
times: [24, 168, 720]
planned_outage: 0.0821917808  # 30 days a year

components:
  fuel pump: {mtbf: 12000, mttr: 35, capacity: 100}
  draught fan: {mtbf: 30500, mttr: 45, capacity: 60}
  boiler: {mtbf: 2100, mttr: 70, capacity: 100}
  exhauster: {mtbf: 23000, mttr: 30, capacity: 60}
  turbine: {mtbf: 4300, mttr: 60, capacity: 100}
  generator: {mtbf: 15000, mttr: 55, capacity: 100}
  condenser: {mtbf: 14000, mttr: 25, capacity: 100}
  condensate pump: {mtbf: 40000, mttr: 15, capacity: 70}
  deaerator: {mtbf: 45000, mttr: 25, capacity: 100}
  feed pump: {mtbf: 1100, mttr: 45, capacity: 100}
  low-pressure heater: {mtbf: 14000, mttr: 10, capacity: 100}
  high-pressure heater: {mtbf: 6500, mttr: 25, capacity: 100}
  circulating pump: {mtbf: 55000, mttr: 30, capacity: 100}

system:
  series:
    - parallel: [{name: fuel pump, count: 3}]
    - parallel: [{name: draught fan, count: 2}]
    - boiler
    - parallel: [{name: exhauster, count: 2}]
    - turbine
    - generator
    - condenser
    - parallel: [{name: condensate pump, count: 3}]
    - deaerator
    - parallel: [{name: feed pump, count: 2}]
    - low-pressure heater
    - high-pressure heater
    - parallel: [{name: circulating pump, count: 2}]
