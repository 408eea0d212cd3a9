#!/bin/sh
# An analysis driver: beam.sh PARAMETERS RESULTS. The beam is 100 long, with the load at its tip.
awk '
  { value[$2] = $1 }
  END {
    inertia = value["width"] * value["depth"] ^ 3 / 12
    printf "%.12g area\n", value["width"] * value["depth"]
    printf "%.12g deflection\n", value["load"] * 100 ^ 3 / (3 * value["modulus"] * inertia)
  }' "$1" > "$2"
