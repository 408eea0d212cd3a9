# Application 1 of Ghanem and Soize. As printed it has no feasible point; with one noise in all four constraints, as
# here, it gives the paper's figures. The true optimum is -0.1257.
design:
  w1: {min: 0, max: 1.15}
  w2: {min: 0, max: 1.15}
random:
  c1: {distribution: uniform, min: 0, max: 1}
  c2: {distribution: uniform, min: 0, max: 1}
model:
  formulas:
    u: 20*w1 - 10
    v: 20*w2 - 10
    r: sqrt(u^2 + 0.9*v^2 + 0.01)
    lift: 1 + 0.2*c1
    q: 0.11 * (1 + 0.4*c2*(c1 - 0.5)) * (lift + 0.05*u) * (lift + 0.05*v) * (sin(r)/r^0.1 + 0.08*(1 + 0.2*c2))
    b1: w1 + w2 - 1.24 + 0.05*(c1 - 0.5)
    b2: w2 - w1 + 0.05*(c1 - 0.5)
    b3: w1 - w2 - 0.6 + 0.05*(c1 - 0.5)
    b4: 0.4 - w1 - w2 + 0.05*(c1 - 0.5)
minimize: q
subject-to: [b1 <= 0, b2 <= 0, b3 <= 0, b4 <= 0]
method: learn
budget: 200
