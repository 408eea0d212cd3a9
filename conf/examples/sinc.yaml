# Application 3 of Ghanem and Soize, in ten variables. The true optimum is -1, at the origin.
design:
  w1: {min: -0.1, max: 0.1}
  w2: {min: -0.1, max: 0.1}
  w3: {min: -0.1, max: 0.1}
  w4: {min: -0.1, max: 0.1}
  w5: {min: -0.1, max: 0.1}
  w6: {min: -0.1, max: 0.1}
  w7: {min: -0.1, max: 0.1}
  w8: {min: -0.1, max: 0.1}
  w9: {min: -0.1, max: 0.1}
  w10: {min: -0.1, max: 0.1}
random:
  c1: {distribution: uniform, min: 0, max: 1}
  c2: {distribution: uniform, min: 0, max: 1}
model:
  formulas:
    r: 4 * sqrt(w1^2 + w2^2 + w3^2 + w4^2 + w5^2 + w6^2 + w7^2 + w8^2 + w9^2 + w10^2)
    q: (1 + 0.2*c2*(c1 - 0.5)) * if(r > 0, -sin(r)/r, -1) + 0.1*(c1 - 0.5)
minimize: q
method: learn
budget: 400
simulate: {runs: 7000}
