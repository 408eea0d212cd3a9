# CEopt's example 4. The readings come from (1, 0.1, 2, 0.5), with noise.
# Run it with --jars examples/target/plumb-examples.jar, which "mvn package" builds.
design:
  frequency: {min: 0, max: 2}
  damping: {min: 0, max: 1}
  position: {min: -3, max: 3}
  velocity: {min: -3, max: 3}
model: {class: dev.plumb.examples.Oscillator}
minimize: misfit
budget: 15000
method: cross-entropy
