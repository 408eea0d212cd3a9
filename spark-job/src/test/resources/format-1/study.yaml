format-version: 1
design:
  x: {min: 0, max: 1}
  finish: {values: [rough, smooth]}
random:
  z: {distribution: lognormal, mean: 1, sd: 0.2}
model:
  command: [sh, model.sh, '{x}', '{finish}', '{z}']
  outputs: [y, g]
minimize: y
subject-to: [P(g <= 1) >= 0.7]
