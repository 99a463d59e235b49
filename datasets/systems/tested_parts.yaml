# A system whose parts are known only from their tests, so its results have bounds. The figures are made up.
name: Dosing unit
time_unit: h
times: [500]

components:
  controller: {model: {total_time: 60000, failures: 0}}
  valve: {trials: 150, failures: 1}
  pump:
    model:
      distribution: weibull
      data: {failures: [410, 720, 980, 1150, 1390], suspensions: [1500, 1500, 1500]}

system:
  series:
    - controller
    - valve
    - standby: {units: [pump], spares: 1}
