# A tapered steel plate, built in at its deep end and loaded at its tip, solved by CalculiX. Units: N and mm.
# The coarse mesh is far too stiff, so it alone would give an unsafe bracket.
constants: {length: 600}
design:
  depth: {min: 60, max: 160}
  thickness: {min: 4, max: 16}
fidelity:
  mesh: {2: 1, 24: 30}        # elements through the depth: cost of a run
random:
  load: {distribution: gumbel, mean: 10000, cv: 0.15}
  modulus: {distribution: normal, mean: 210000, cv: 0.03}
model:
  command: [sh, run.sh]
  files: [deck.awk]
  template: values.txt
  outputs: [sag]
  timeout: 120
minimize: 0.75 * depth * thickness * length
subject-to:
  - P(sag <= 5) >= 0.9999
  - depth <= 15 * thickness
budget: 20
