package dev.plumb.numeric;

import java.util.Arrays;

/**
 * Sums of exp(-|x - c|² / 2s²) over a set of centres c, alone and times values attached to the centres.
 *
 * <p>The loops run in single precision on tiles of 256 centres, and tiles are added in double precision. Coordinates
 * and values should therefore be standardised. Each tile's weights are relative to its nearest centre, so nothing
 * underflows however far a point lies from the data. A tile whose largest weight is below 2^-32 of one already seen is
 * left out: over n centres that changes a sum by less than n 2^-32 of the total weight.
 */
public final class GaussianKernel {
    private static final int TILE = 256;
    private static final int GROUP = Loops.GROUP;
    private static final float NEGLIGIBLE = 33;

    /** Coordinates are clipped here so that squared distances stay finite. */
    private static final double FARTHEST = 1e15;

    private static final double[] HALVINGS = Vectors.of(65, k -> k == 64 ? 0 : Math.scalb(1.0, -k));

    private final Loops loops;
    private final int size;
    private final int valueCount;

    /** Turns a coordinate into units in which a weight is 2 to the minus squared distance. */
    private final double unit;

    // Indexed by tile, then by group of four columns.
    private final float[][][] centres;
    private final float[][][] values;

    /** Each row of {@code values} belongs to the same row of {@code centres}. */
    public GaussianKernel(Matrix centres, Matrix values, double bandwidth) {
        this(CodePath.LOOPS, centres, values, bandwidth);
    }

    GaussianKernel(Loops loops, Matrix centres, Matrix values, double bandwidth) {
        if (!(bandwidth > 0) || centres.rows() == 0 || centres.rows() != values.rows()) {
            throw new IllegalArgumentException("a kernel needs a positive bandwidth, centres, and values for each");
        }
        this.loops = loops;
        this.size = centres.rows();
        this.valueCount = values.columns();
        this.unit = Math.sqrt(0.5 / Math.log(2)) / bandwidth;
        this.centres = pack(centres, unit, Math.max(1, groups(centres.columns())));
        this.values = pack(values, 1, groups(valueCount));
    }

    private static int groups(int columns) {
        return (columns + GROUP - 1) / GROUP;
    }

    private static float[][][] pack(Matrix matrix, double factor, int groups) {
        float[][][] packed = new float[(matrix.rows() + TILE - 1) / TILE][groups][TILE * GROUP];
        for (int i = 0; i < matrix.rows(); i++) {
            for (int k = 0; k < matrix.columns(); k++) {
                packed[i / TILE][k / GROUP][i % TILE * GROUP + k % GROUP] = clip(matrix.get(i, k) * factor);
            }
        }
        return packed;
    }

    private static float clip(double value) {
        return (float) (value > FARTHEST ? FARTHEST : value < -FARTHEST ? -FARTHEST : value);
    }

    /** The sums at each row of {@code points}. */
    public KernelSums sums(Matrix points) {
        Pass pass = new Pass();
        KernelSums result = new KernelSums(new double[points.rows()], Matrix.zeros(points.rows(), 1 + valueCount));
        for (int first = 0; first < points.rows(); first += pass.width) {
            pass.load(points, first);
            for (int tile = 0; tile < centres.length; tile++) {
                pass.add(tile);
            }
            pass.store(result, first);
        }
        return result;
    }

    /** The working arrays for one block of points. */
    private final class Pass {
        final int width = loops.points();
        final float[] points = new float[centres[0].length * GROUP * width];
        final float[] tile = new float[TILE * width];
        final float[] least = new float[width];
        final float[] tileTotals = new float[width];
        final float[] tileSums = new float[GROUP * width];
        final float[] shift = new float[width];
        final double[] oldShare = new double[width];
        final double[] newShare = new double[width];
        final double[][] sums = new double[1 + GROUP * groups(valueCount)][width];

        void load(Matrix source, int first) {
            for (int p = 0; p < width; p++) {
                int row = Math.min(first + p, source.rows() - 1);
                for (int k = 0; k < source.columns(); k++) {
                    points[k * width + p] = clip(source.get(row, k) * unit);
                }
            }
            Arrays.fill(shift, Float.MAX_VALUE);
        }

        void add(int index) {
            int count = Math.min(TILE, size - index * TILE);
            for (int group = 0; group < centres[index].length; group++) {
                loops.distances(centres[index][group], count, points, group, tile, least);
            }
            if (!align()) {
                return;
            }
            loops.weights(count, least, tile, tileTotals);
            merge(sums[0], tileTotals, 0);
            for (int group = 0; group < values[index].length; group++) {
                loops.weightedSums(values[index][group], count, tile, tileSums);
                for (int k = 0; k < GROUP; k++) {
                    merge(sums[1 + group * GROUP + k], tileSums, k * width);
                }
            }
        }

        /** Brings the tile and the sums so far to one scale. False if the tile matters to no point. */
        private boolean align() {
            boolean matters = false;
            for (int p = 0; p < width; p++) {
                least[p] = (float) Math.floor(least[p]);
                float gap = least[p] - shift[p];
                oldShare[p] = gap < 0 ? HALVINGS[Math.min(64, (int) -gap)] : 1;
                newShare[p] = gap < 0 ? 1 : gap < NEGLIGIBLE ? HALVINGS[(int) gap] : 0;
                shift[p] = gap < 0 ? least[p] : shift[p];
                matters |= gap < NEGLIGIBLE;
            }
            return matters;
        }

        private void merge(double[] target, float[] source, int offset) {
            for (int p = 0; p < width; p++) {
                target[p] = target[p] * oldShare[p] + source[offset + p] * newShare[p];
            }
        }

        void store(KernelSums result, int first) {
            for (int p = 0; p < Math.min(width, result.shift().length - first); p++) {
                result.shift()[first + p] = shift[p];
                for (int k = 0; k <= valueCount; k++) {
                    result.sums().set(first + p, k, sums[k][p]);
                }
            }
        }
    }
}
