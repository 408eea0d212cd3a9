# A tie rod in one of three alloys, under two load cases. Corrosion may take up to 1 mm off its radius.
constants: {length: 2000}
design:
  alloy:
    values:
      mild: {proof: 250, modulus: 210000, corrodes: 1, price: 1}
      stainless: {proof: 450, modulus: 195000, corrodes: 0.1, price: 3.5}
      tempered: {proof: 690, modulus: 205000, corrodes: 1, price: 1.9}
  radius: {min: 4, max: 25}
cases:
  storm: {pull: 90000, lasting: 0}
  service: {pull: 55000, lasting: 1}
random:
  scatter: {distribution: gumbel, mean: 1, cv: 0.12}
  strength: {distribution: lognormal, mean: proof, cv: 0.06}
  loss: {distribution: interval, min: 0, max: 1}
model:
  formulas:
    stress: pull * scatter / (pi * (radius - corrodes * loss)^2)
    stretch: lasting * stress * length / modulus
minimize: price * radius^2
subject-to:
  - P(stress <= strength) >= 0.999
  - stretch <= 2
