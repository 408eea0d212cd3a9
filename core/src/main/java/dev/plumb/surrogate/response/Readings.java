package dev.plumb.surrogate.response;

import dev.plumb.gp.regression.Observations;
import dev.plumb.gp.regression.TrainingData;
import dev.plumb.gp.regression.TrainingData.Scatter;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/** What the runs that measured one response gave, and how they were observed. */
public record Readings(Matrix features, double[] values, Scatter scatter, Observations observations)
        implements Serializable {
    /** Where values are censored, a logarithm holds this many times further out on that side; heuristic. */
    private static final double UNSEEN_REACH = 20;

    public int size() {
        return values.length;
    }

    public Readings pick(int[] rows) {
        return new Readings(features.pickRows(rows), Vectors.pick(values, rows), scatter, observations.pick(rows));
    }

    Readings with(Scatter other) {
        return new Readings(features, values, other, observations);
    }

    /** The rows that are not censored. */
    Readings seen() {
        return pick(IntStream.range(0, size())
                .filter(i -> observations.side(i) == 0)
                .toArray());
    }

    /** Whether nothing but a fit could show that they have noise. */
    boolean mayBeExact() {
        Readings seen = seen();
        return observations.errors().length == 0
                && !observations.batched()
                && Observations.groups(seen.size(), i -> Vectors.key(seen.features.row(i))).stream()
                        .allMatch(rows -> Vectors.distinct(Vectors.pick(seen.values, rows)).length == 1);
    }

    /** On these scales, with even noise. */
    TrainingData on(List<Warp> inputs, Warp response) {
        return new TrainingData(
                Warp.apply(inputs, features),
                response.apply(values),
                Vectors.filled(size(), 1),
                scatter,
                observations.withErrors(Vectors.of(
                        observations.errors().length,
                        i -> observations.error(i) * Math.exp(response.logSlope(values[i])))));
    }

    /** The logarithms to try. Nothing says where censored values end, so on their side the only origin is zero. */
    List<Warp> logarithms() {
        return Warp.logarithms(values).stream()
                .filter(warp -> !observations.censored(-warp.side()) || (warp.side() > 0 && warp.origin() == 0))
                .map(this::unbounded)
                .toList();
    }

    /** A logarithm that holds well beyond any limits. */
    Warp unbounded(Warp warp) {
        return warp.widened(
                observations.censored(-warp.side()) ? UNSEEN_REACH : 1,
                observations.censored(warp.side()) ? UNSEEN_REACH : 1);
    }
}
