# CEopt's example 2. The minimum is -6.55113, at (0.2283, -1.6255).
design:
  x: {min: -3, max: 3}
  y: {min: -3, max: 3}
model:
  formulas:
    f: 3*(1 - x)^2*exp(-x^2 - (y + 1)^2) - 10*(x/5 - x^3 - y^5)*exp(-x^2 - y^2) - exp(-(x + 1)^2 - y^2)/3
minimize: f
method: cross-entropy
