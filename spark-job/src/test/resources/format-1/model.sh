#!/bin/sh
awk -v x="$1" -v finish="$2" -v z="$3" 'BEGIN { printf "y = %.8f\ng = %.8f\n", sin(6 * x) + length(finish) / 10 + z / 5, x * z }'
