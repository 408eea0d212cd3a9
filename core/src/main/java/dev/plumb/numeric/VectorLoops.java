package dev.plumb.numeric;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * {@link Loops} on the Vector API. Loaded only by {@link CodePath}, and only when the module is present.
 *
 * <p>Each loop is written out in one method, since a vector that crosses a call that the JIT does not inline is boxed.
 * For the same reason a vector that a loop carries from pass to pass is always an argument, and never the receiver of a
 * call: the JIT knows its class only from a profile, which may not be ready when the loop is compiled.
 * Floats that cannot be negative are compared as integers, which takes one instruction.
 */
final class VectorLoops implements Loops {
    private static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED;
    private static final VectorSpecies<Double> DOUBLES = DoubleVector.SPECIES_PREFERRED;
    private static final int LANES = FLOATS.length();
    private static final int POINTS = 2 * LANES;
    private static final int DOUBLE_LANES = DOUBLES.length();

    /**
     * What group 0 adds to: read through a mask, so that no loop has a branch for which the JIT would compile again.
     */
    private static final float[] ZEROS = new float[POINTS];

    @Override
    public int points() {
        return POINTS;
    }

    @Override
    public void distances(float[] centres, int count, float[] points, int group, float[] tile) {
        int at = group * GROUP * POINTS;
        FloatVector a0 = FloatVector.fromArray(FLOATS, points, at);
        FloatVector b0 = FloatVector.fromArray(FLOATS, points, at + LANES);
        FloatVector a1 = FloatVector.fromArray(FLOATS, points, at + 2 * LANES);
        FloatVector b1 = FloatVector.fromArray(FLOATS, points, at + 3 * LANES);
        FloatVector a2 = FloatVector.fromArray(FLOATS, points, at + 4 * LANES);
        FloatVector b2 = FloatVector.fromArray(FLOATS, points, at + 5 * LANES);
        FloatVector a3 = FloatVector.fromArray(FLOATS, points, at + 6 * LANES);
        FloatVector b3 = FloatVector.fromArray(FLOATS, points, at + 7 * LANES);
        float[] earlier = group == 0 ? ZEROS : tile;
        int mask = -Integer.signum(group);
        for (int j = 0; j < count; j++) {
            FloatVector a = FloatVector.fromArray(FLOATS, earlier, (j * POINTS) & mask);
            FloatVector b = FloatVector.fromArray(FLOATS, earlier, ((j * POINTS) & mask) + LANES);
            FloatVector centre = FloatVector.broadcast(FLOATS, centres[j * GROUP]);
            FloatVector gap = a0.sub(centre);
            a = gap.fma(gap, a);
            gap = b0.sub(centre);
            b = gap.fma(gap, b);
            centre = FloatVector.broadcast(FLOATS, centres[j * GROUP + 1]);
            gap = a1.sub(centre);
            a = gap.fma(gap, a);
            gap = b1.sub(centre);
            b = gap.fma(gap, b);
            centre = FloatVector.broadcast(FLOATS, centres[j * GROUP + 2]);
            gap = a2.sub(centre);
            a = gap.fma(gap, a);
            gap = b2.sub(centre);
            b = gap.fma(gap, b);
            centre = FloatVector.broadcast(FLOATS, centres[j * GROUP + 3]);
            gap = a3.sub(centre);
            a = gap.fma(gap, a);
            gap = b3.sub(centre);
            b = gap.fma(gap, b);
            a.intoArray(tile, j * POINTS);
            b.intoArray(tile, j * POINTS + LANES);
        }
    }

    @Override
    public void lower(int count, float[] tile, float[] least) {
        IntVector a = FloatVector.fromArray(FLOATS, least, 0).reinterpretAsInts();
        IntVector b = FloatVector.fromArray(FLOATS, least, LANES).reinterpretAsInts();
        for (int j = 0; j < count; j++) {
            a = FloatVector.fromArray(FLOATS, tile, j * POINTS)
                    .reinterpretAsInts()
                    .min(a);
            b = FloatVector.fromArray(FLOATS, tile, j * POINTS + LANES)
                    .reinterpretAsInts()
                    .min(b);
        }
        a.reinterpretAsFloats().intoArray(least, 0);
        b.reinterpretAsFloats().intoArray(least, LANES);
    }

    @Override
    public void weights(int count, float[] shift, float[] tile, float[] totals) {
        weights(count, shift, tile, totals, 0);
        weights(count, shift, tile, totals, LANES);
    }

    private static void weights(int count, float[] shift, float[] tile, float[] totals, int lane) {
        FloatVector offset = FloatVector.fromArray(FLOATS, shift, lane);
        IntVector deepest = FloatVector.broadcast(FLOATS, MAX_EXPONENT).reinterpretAsInts();
        FloatVector rounder = FloatVector.broadcast(FLOATS, ROUNDER);
        FloatVector one = FloatVector.broadcast(FLOATS, 1f);
        FloatVector c1 = FloatVector.broadcast(FLOATS, C1);
        FloatVector c2 = FloatVector.broadcast(FLOATS, C2);
        FloatVector c3 = FloatVector.broadcast(FLOATS, C3);
        FloatVector c4 = FloatVector.broadcast(FLOATS, C4);
        FloatVector c5 = FloatVector.broadcast(FLOATS, C5);
        FloatVector total = FloatVector.zero(FLOATS);
        for (int j = 0; j < count; j++) {
            FloatVector depth = FloatVector.fromArray(FLOATS, tile, j * POINTS + lane)
                    .sub(offset)
                    .reinterpretAsInts()
                    .min(deepest)
                    .reinterpretAsFloats();
            FloatVector rounded = rounder.sub(depth);
            FloatVector x = rounder.sub(rounded).sub(depth);
            FloatVector power = x.fma(c5, c4).fma(x, c3).fma(x, c2).fma(x, c1).fma(x, one);
            FloatVector weight = power.reinterpretAsInts()
                    .add(rounded.reinterpretAsInts().lanewise(VectorOperators.LSHL, 23))
                    .reinterpretAsFloats();
            weight.intoArray(tile, j * POINTS + lane);
            total = weight.add(total);
        }
        total.intoArray(totals, lane);
    }

    @Override
    public void weightedSums(float[] values, int count, float[] tile, float[] sums) {
        FloatVector a0 = FloatVector.zero(FLOATS);
        FloatVector b0 = a0;
        FloatVector a1 = a0;
        FloatVector b1 = a0;
        FloatVector a2 = a0;
        FloatVector b2 = a0;
        FloatVector a3 = a0;
        FloatVector b3 = a0;
        for (int j = 0; j < count; j++) {
            FloatVector a = FloatVector.fromArray(FLOATS, tile, j * POINTS);
            FloatVector b = FloatVector.fromArray(FLOATS, tile, j * POINTS + LANES);
            FloatVector value = FloatVector.broadcast(FLOATS, values[j * GROUP]);
            a0 = a.fma(value, a0);
            b0 = b.fma(value, b0);
            value = FloatVector.broadcast(FLOATS, values[j * GROUP + 1]);
            a1 = a.fma(value, a1);
            b1 = b.fma(value, b1);
            value = FloatVector.broadcast(FLOATS, values[j * GROUP + 2]);
            a2 = a.fma(value, a2);
            b2 = b.fma(value, b2);
            value = FloatVector.broadcast(FLOATS, values[j * GROUP + 3]);
            a3 = a.fma(value, a3);
            b3 = b.fma(value, b3);
        }
        a0.intoArray(sums, 0);
        b0.intoArray(sums, LANES);
        a1.intoArray(sums, 2 * LANES);
        b1.intoArray(sums, 3 * LANES);
        a2.intoArray(sums, 4 * LANES);
        b2.intoArray(sums, 5 * LANES);
        a3.intoArray(sums, 6 * LANES);
        b3.intoArray(sums, 7 * LANES);
    }

    @Override
    public int productColumns() {
        return 2 * DOUBLE_LANES;
    }

    @Override
    public void product(int row, int column, int from, int to, double factor, Panel a, Panel b, Panel c) {
        double[] left = a.data();
        double[] right = b.data();
        int down = a.rowStride();
        int across = a.columnStride();
        int step = b.rowStride();
        DoubleVector x0 = DoubleVector.zero(DOUBLES);
        DoubleVector y0 = x0;
        DoubleVector x1 = x0;
        DoubleVector y1 = x0;
        DoubleVector x2 = x0;
        DoubleVector y2 = x0;
        DoubleVector x3 = x0;
        DoubleVector y3 = x0;
        int i = a.index(row, from);
        int j = b.index(from, column);
        for (int k = from; k < to; k++, i += across, j += step) {
            DoubleVector x = DoubleVector.fromArray(DOUBLES, right, j);
            DoubleVector y = DoubleVector.fromArray(DOUBLES, right, j + DOUBLE_LANES);
            DoubleVector entry = DoubleVector.broadcast(DOUBLES, left[i]);
            x0 = x.fma(entry, x0);
            y0 = y.fma(entry, y0);
            entry = DoubleVector.broadcast(DOUBLES, left[i + down]);
            x1 = x.fma(entry, x1);
            y1 = y.fma(entry, y1);
            entry = DoubleVector.broadcast(DOUBLES, left[i + 2 * down]);
            x2 = x.fma(entry, x2);
            y2 = y.fma(entry, y2);
            entry = DoubleVector.broadcast(DOUBLES, left[i + 3 * down]);
            x3 = x.fma(entry, x3);
            y3 = y.fma(entry, y3);
        }
        double[] out = c.data();
        DoubleVector scale = DoubleVector.broadcast(DOUBLES, factor);
        int at = c.index(row, column);
        x0.fma(scale, DoubleVector.fromArray(DOUBLES, out, at)).intoArray(out, at);
        y0.fma(scale, DoubleVector.fromArray(DOUBLES, out, at + DOUBLE_LANES)).intoArray(out, at + DOUBLE_LANES);
        at += c.rowStride();
        x1.fma(scale, DoubleVector.fromArray(DOUBLES, out, at)).intoArray(out, at);
        y1.fma(scale, DoubleVector.fromArray(DOUBLES, out, at + DOUBLE_LANES)).intoArray(out, at + DOUBLE_LANES);
        at += c.rowStride();
        x2.fma(scale, DoubleVector.fromArray(DOUBLES, out, at)).intoArray(out, at);
        y2.fma(scale, DoubleVector.fromArray(DOUBLES, out, at + DOUBLE_LANES)).intoArray(out, at + DOUBLE_LANES);
        at += c.rowStride();
        x3.fma(scale, DoubleVector.fromArray(DOUBLES, out, at)).intoArray(out, at);
        y3.fma(scale, DoubleVector.fromArray(DOUBLES, out, at + DOUBLE_LANES)).intoArray(out, at + DOUBLE_LANES);
    }

    @Override
    public void subtract(double[] data, int target, int source, int length, double factor) {
        int j = 0;
        for (; j + DOUBLE_LANES <= length; j += DOUBLE_LANES) {
            DoubleVector.fromArray(DOUBLES, data, target + j)
                    .sub(DoubleVector.fromArray(DOUBLES, data, source + j).mul(factor))
                    .intoArray(data, target + j);
        }
        for (; j < length; j++) {
            data[target + j] -= factor * data[source + j];
        }
    }
}
