# The resistor that gives the fastest step response, while 99 circuits in 100 stay inside a mask, solved by ngspice.
design:
  R: {min: 100, max: 400}
axes:
  time: {min: 0, max: 1e-3, points: 201}
random:
  resistor: {distribution: lognormal, mean: R, cv: 0.03}
  inductor: {distribution: lognormal, mean: 10e-3, cv: 0.05}
  capacitor: {distribution: lognormal, mean: 250e-9, cv: 0.05}
model:
  command: [ngspice, -b, input.txt]
  template: step.cir
  timeout: 60
curves:
  v: {along: time, file: v.txt}
minimize: crossing(v, 0.9)
subject-to:
  - P(v <= 1.15 and between(v, 4e-4, 1e-3) >= 0.95) >= 0.99
budget: 40
