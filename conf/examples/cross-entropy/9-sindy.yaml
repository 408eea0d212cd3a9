# CEopt's example 9. The coefficients are under 'outputs' in result.json.
# Run it with --jars examples/target/plumb-examples.jar, which "mvn package" builds.
design:
  s1: &shift {min: -1, max: 1}
  s2: *shift
  s3: *shift
  s4: *shift
  s5: *shift
  s6: *shift
  s7: *shift
  s8: *shift
  s9: *shift
  s10: *shift
  s11: *shift
  s12: *shift
  s13: *shift
  s14: *shift
  s15: *shift
  s16: *shift
  s17: *shift
  s18: *shift
  s19: *shift
  s20: *shift
  s21: *shift
  s22: *shift
  s23: *shift
  s24: *shift
  s25: *shift
  s26: *shift
  s27: *shift
  s28: *shift
  s29: *shift
  s30: *shift
model: {class: dev.plumb.examples.Sindy}
minimize: cost
budget: 40000
method: cross-entropy
