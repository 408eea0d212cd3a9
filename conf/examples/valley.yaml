# Problem 9 of Andrieu, Cohen and Vázquez-Abad, started where their plain iteration never moves. The answer is
# u = -2.05244, at a price of 0.877913.
design:
  u: {min: -4, max: 2, start: 1}
random:
  limit: {distribution: normal, mean: -2, sd: 0.1}
model:
  formulas:
    cost: (u - 1)^2 / 2
    room: limit - u
minimize: cost
subject-to:
  - P(room >= 0) >= 0.7
method: arrow-hurwicz
