# CEopt's example 1. The minimum is 0.2, at 2.
design:
  x: {min: -5, max: 5}
model:
  formulas:
    f: 1 - 0.8*exp(-(x - 2)^2) - 0.5*exp(-(x + 2)^2)
minimize: f
method: cross-entropy
