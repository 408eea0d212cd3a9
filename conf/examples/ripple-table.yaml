# Application 1 of Ghanem and Soize, as a table of 900 noisy runs. The true optimum is -0.1257, near (0.74, 0.50).
data: ripple.csv
design:
  w1: {min: 0, max: 1.15}
  w2: {min: 0, max: 1.15}
minimize: q
subject-to: [b1 <= 0, b2 <= 0, b3 <= 0, b4 <= 0]
