# CEopt's example 7. The best known mass is 524.45 kg; there is a local optimum at 530.57.
# Run it with --jars examples/target/plumb-examples.jar, which "mvn package" builds.
design:
  a1: {min: 0.1, max: 70}
  a2: {min: 0.1, max: 70}
  a3: {min: 0.1, max: 70}
  a4: {min: 0.1, max: 70}
  a5: {min: 0.1, max: 70}
  a6: {min: 0.1, max: 70}
  a7: {min: 0.1, max: 70}
  a8: {min: 0.1, max: 70}
  a9: {min: 0.1, max: 70}
  a10: {min: 0.1, max: 70}
model: {class: dev.plumb.examples.Truss}
minimize: mass
subject-to: [f1 >= 7, f2 >= 15, f3 >= 20]
method: cross-entropy
