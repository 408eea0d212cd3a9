#!/bin/sh
# Meshes the plate, runs CalculiX, and prints how far the tip has moved down.
awk -f deck.awk input.txt > job.inp && ccx -i job && awk 'NF == 4 && $1 ~ /^[0-9]+$/ { print "sag =", -$3 }' job.dat
