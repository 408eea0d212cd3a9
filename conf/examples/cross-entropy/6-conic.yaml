# CEopt's example 6. The minimum is 1.5, at (-1, 0).
design:
  x1: {min: -6, max: 2}
  x2: {min: -4, max: 4}
model:
  formulas:
    f: abs(x2) + if(x1 < -5, (x1 + 5)^2, if(x1 < -3, -2*sin(x1), if(x1 < 0, x1/2 + 2, 0.3*sqrt(x1) + 2.5)))
    g: 2*x1^2 + x2^2
    h: (x1 + 1)^2 - (x2/2)^4
minimize: f
subject-to: [g <= 3, h == 0]
method: cross-entropy
cross-entropy: {tolerance-constraint: 1e-6}
