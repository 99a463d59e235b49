# A part-stress prediction. Rates are per hour, and repair times in hours.
mission_time: 1000
reliabilities: [0.99]
allowed_repair: 1.5
parts:
  transistor: {base_rate: 0.4e-6, factors: [1.5], mttr: 0.8}
  bias resistor: {count: 2, base_rate: 0.05e-6, factors: [0.15], mttr: 0.5}
  load resistor: {base_rate: 0.05e-6, factors: [0.7], mttr: 0.5}
  emitter resistor: {base_rate: 0.05e-6, factors: [0.2], mttr: 0.5}
  capacitor: {base_rate: 0.55e-6, factors: [2.0], mttr: 0.55}
  board: {base_rate: 0.2e-6, mttr: 3.0}
  joint: {count: 18, base_rate: 0.04e-6, factors: [3.0], mttr: 0.5}
