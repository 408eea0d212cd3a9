# A cantilever whose simulator is a separate program. It speaks Dakota's parameters and results files.
design:
  width: {min: 1.5, max: 4}
  depth: {min: 2, max: 5}
random:
  load: {distribution: normal, mean: 1000, sd: 100}
  modulus: {distribution: lognormal, mean: 2.9e7, sd: 1.45e6}
model:
  command: [sh, beam.sh]
  format: dakota
  outputs: [area, deflection]
  timeout: 60
minimize: area
subject-to:
  - P(deflection <= 1.5) >= 0.9
budget: 120
