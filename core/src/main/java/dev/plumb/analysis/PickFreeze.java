package dev.plumb.analysis;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.probability.Moments;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The points for Sobol indices: pairs of draws, and the first of each pair with one input taken from the second.
 * Dependent inputs get the indices of S. Kucherenko, S. Tarantola and P. Annoni, "Estimation of global sensitivity
 * indices for models with dependent variables", Computer Physics Communications 183 (2012), 937-946.
 *
 * @param directions unit vectors among the normals, a row for each, along which a draw is exchanged
 * @param first for each name, the direction of its own normal
 * @param total for each name, the direction in which no other input changes
 */
record PickFreeze(List<String> names, Matrix directions, int[] first, int[] total) implements Serializable {
    /** What is left of a direction is rounding if it is shorter than this. */
    private static final double ROUNDING = 1e-7;

    /**
     * Inputs that one normal drives, such as the columns of one table, count as one. A seed that an emulator cannot see is
     * part of its noise.
     */
    static PickFreeze of(RandomOutputs response) {
        InputLaw law = response.law();
        int size = response.dimension();
        Matrix mixing = law.mixing();
        List<String> names = new ArrayList<>();
        List<double[]> rows = new ArrayList<>();
        for (int i = 0; i < law.dimension(); i++) {
            if (response instanceof ModelOutputs
                    || i >= law.space().random().size()
                    || !law.space().random().laws().get(i).isSeed()) {
                names.add(law.names().get(i));
                rows.add(Arrays.copyOf(mixing.row(i), size));
            }
        }
        if (response.noisy()) {
            names.add(names.contains("noise") ? "(noise)" : "noise");
            rows.add(Vectors.of(size, k -> k == size - 1 ? 1 : 0));
        }
        List<double[]> directions = new ArrayList<>();
        int[] first = rows.stream().mapToInt(row -> place(row, directions)).toArray();
        List<double[]> own = List.copyOf(directions);
        int[] total = Arrays.stream(first)
                .map(k -> place(law.independent() ? own.get(k) : apart(own, k), directions))
                .toArray();
        return new PickFreeze(names, Matrix.ofRows(directions, size), first, total);
    }

    private static int place(double[] direction, List<double[]> known) {
        return IntStream.range(0, known.size())
                .filter(k -> Vectors.norm(Vectors.plus(direction, -1, known.get(k))) < ROUNDING)
                .findFirst()
                .orElseGet(() -> {
                    known.add(direction);
                    return known.size() - 1;
                });
    }

    /** The part of one direction that is at right angles to all the others (Gram and Schmidt). */
    private static double[] apart(List<double[]> directions, int index) {
        List<double[]> basis = new ArrayList<>();
        for (int k = 1; k <= directions.size(); k++) {
            double[] rest = directions.get((index + k) % directions.size());
            for (double[] unit : basis) {
                rest = Vectors.plus(rest, -Vectors.dot(rest, unit), unit);
            }
            basis.add(Vectors.plus(new double[rest.length], 1 / Math.max(ROUNDING, Vectors.norm(rest)), rest));
        }
        return basis.get(basis.size() - 1);
    }

    /** The runs that each pair takes. */
    int runsPerPair() {
        return 2 + directions.rows();
    }

    /** The first draws of some pairs, then the second, and then the exchanged ones for each direction. */
    Matrix points(int pairs, long seed) {
        int size = directions.columns();
        // Every other draw is the opposite of the last, which would tell nothing new of a variance.
        Matrix both = ImportanceDensity.standard(2 * size)
                .draw(2 * pairs, seed)
                .points()
                .pickRows(IntStream.range(0, pairs).map(i -> 2 * i).toArray());
        Matrix one = both.columnRange(0, size);
        Matrix other = both.columnRange(size, 2 * size);
        Matrix gaps = other.copy();
        gaps.addScaled(-1, one);
        Matrix moves = gaps.times(directions.transpose());
        return Matrix.stack(Stream.concat(
                        Stream.of(one, other),
                        IntStream.range(0, directions.rows())
                                .mapToObj(d -> Matrix.of(
                                        pairs, size, (i, k) -> one.get(i, k) + moves.get(i, d) * directions.get(d, k))))
                .toList());
    }

    /**
     * From an output's values at {@link #points}: for each name the variance that it explains alone, then for each the
     * variance that only it explains, and last the whole variance. The estimators are those of A. Saltelli and others,
     * "Variance based sensitivity analysis of model output", Computer Physics Communications 181 (2010), 259-270.
     */
    double[] variances(double[] values) {
        int pairs = values.length / runsPerPair();
        int[] whole = IntStream.range(0, pairs)
                .filter(i ->
                        IntStream.range(0, runsPerPair()).allMatch(part -> Double.isFinite(values[part * pairs + i])))
                .toArray();
        double[] plain = Arrays.stream(whole)
                .flatMap(i -> IntStream.of(i, pairs + i))
                .mapToDouble(i -> values[i])
                .toArray();
        Moments moments = Moments.of(plain, plain.length);
        int count = names.size();
        return Vectors.of(2 * count + 1, k -> {
            if (k == 2 * count) {
                return moments.second() / plain.length;
            }
            int offset = (2 + (k < count ? first[k] : total[k - count])) * pairs;
            double sum = 0;
            for (int i : whole) {
                double change = values[offset + i] - values[i];
                sum += change * (k < count ? values[pairs + i] - moments.mean() : change / 2);
            }
            return sum / whole.length;
        });
    }
}
