# CEopt's example 8.
# Run it with --jars examples/target/plumb-examples.jar, which "mvn package" builds.
design:
  kp: {min: -100, max: 100}
  ki: {min: -100, max: 100}
  kd: {min: -100, max: 100}
  alpha: {min: 0.001, max: 1.99}
  beta: {min: 0.001, max: 1.99}
model: {class: dev.plumb.examples.Pendulum}
minimize: cost
subject-to: [travel <= 0.5]
budget: 20000
method: cross-entropy
