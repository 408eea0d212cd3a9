# Application 2 of Ghanem and Soize: Rosenbrock's function with noise. The true optimum is 0, at (1, 1, 1, 1).
design:
  w1: {min: 0.85, max: 1.15}
  w2: {min: 0.85, max: 1.15}
  w3: {min: 0.85, max: 1.15}
  w4: {min: 0.85, max: 1.15}
random:
  c1: {distribution: uniform, min: 0, max: 1}
  c2: {distribution: uniform, min: 0, max: 1}
model:
  formulas:
    valley: 100*(w2 - w1^2)^2 + (1 - w1)^2 + 100*(w4 - w3^2)^2 + (1 - w3)^2
    q: (1 + 0.8*c2*(c1 - 0.5)) * valley + 0.4*(c1 - 0.5)
minimize: q
method: learn
budget: 256
