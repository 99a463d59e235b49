# Two like servers and one repair crew, as a Markov model.
times: [50]
states: [both up, one up, {name: none up, down: true}]
transitions:
  - [both up, one up, 0.02]
  - [one up, none up, 0.01]
  - [one up, both up, 0.1]
  - [none up, one up, 0.1]
