# A control problem in the manner of Wang and Stadler's: heat a rod, whose ends are held at zero, as near to a wanted
# temperature as a limit allows. The limit must hold all along it, under a random disturbance. The numbers are assumed.
design:
  u1: {min: 0, max: 15, start: 5}   # the heating is u1 sin(πx) + u3 sin(3πx) + u5 sin(5πx)
  u3: {min: -40, max: 40}
  u5: {min: -40, max: 40}
axes:
  x: {min: 0, max: 1, points: 51}
random:
  disturbance: {distribution: field, along: x, mean: 0, sd: 0.2 * x * (1 - x), length: 0.25, kernel: squared-exponential}
model:
  formulas:
    heating: u1 * sin(pi * x) + u3 * sin(3 * pi * x) + u5 * sin(5 * pi * x)
    # The solution of -y'' = heating.
    steady: (u1 * sin(pi * x) + u3 * sin(3 * pi * x) / 9 + u5 * sin(5 * pi * x) / 25) / pi^2
    temperature: steady + disturbance
minimize: integral((steady - sin(pi * x))^2 + 1e-5 * heating^2)
subject-to:
  - P(temperature <= 0.9) >= 0.95
