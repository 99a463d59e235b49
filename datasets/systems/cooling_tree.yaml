# A fault tree with a vote, a common cause, and an event that is known only from trials. The figures are made up.
name: Loss of cooling
time_unit: h
mission_time: 720

gates:
  no cooling: {or: [no flow, no power, blocked cooler]}
  no flow: {k_of_n: [pump A, pump B, pump C], k: 2}
  no power: {and: [grid lost, diesel fails]}

events:
  pump A: {rate: 4e-5}
  pump B: {rate: 4e-5}
  pump C: {rate: 4e-5}
  grid lost: {rate: 1e-4}
  diesel fails: {trials: 120, failures: 2}
  blocked cooler: 0.0005

common_causes:
  dirty water: {events: [pump A, pump B, pump C], beta: 0.05}
