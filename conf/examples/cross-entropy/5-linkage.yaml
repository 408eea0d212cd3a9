# CEopt's example 5, with angles in degrees. The target curve is that of (1.9, 2.6, 135, -10, -42).
# Run it with --jars examples/target/plumb-examples.jar, which "mvn package" builds.
design:
  b: {min: 1.3, max: 2.5}
  d: {min: 2, max: 3.5}
  gamma: {min: 120, max: 150}
  ground: {min: -15, max: -5}
  phase: {min: -50, max: -35}
model: {class: dev.plumb.examples.Linkage}
minimize: distance
method: cross-entropy
