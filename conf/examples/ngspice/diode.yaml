# Fits an LED's SPICE parameters to eight bench readings, and then picks its resistor. Units: V, mA and ohms.
# The readings are made up: Shockley's equation with 1e-18 A, 2.05 and 6 ohms, and the noise below.
design:
  R: {min: 50, max: 3000, scale: log}
  supply: {min: 3, max: 5}
random:
  saturation: {distribution: lognormal, mean: 2e-18, cv: 1.5}
  ideality: {distribution: uniform, min: 1.7, max: 2.3}
  bulk: {distribution: lognormal, mean: 5, cv: 0.6}
model:
  command: [ngspice, -b, input.txt]
  template: diode.cir
  outputs: [current, drop]
  timeout: 60
calibrate:
  data: diode.csv
  parameters: [saturation, ideality, bulk]
  noise: {current: 0.1, drop: 0.01}
minimize: R
subject-to:
  - supply >= 5
  - P(current <= 20) >= 0.99
budget: 60
