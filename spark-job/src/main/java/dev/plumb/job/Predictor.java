package dev.plumb.job;

import dev.plumb.io.table.Csv;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Statistic;
import dev.plumb.surrogate.DataCoverage;
import dev.plumb.surrogate.Figures;
import dev.plumb.surrogate.Surrogate;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;

/** The columns that a surrogate gives for a design: each response's mean, sd and quantiles, and other statistics. */
public final class Predictor implements Serializable {
    private static final long serialVersionUID = 1;

    /** The quantiles that every response gets: the median, and the ends of the central 90%. */
    private static final double[] LEVELS = {0.05, 0.5, 0.95};

    /** A long table is predicted in tasks of about this many seconds; heuristic. */
    private static final double SECONDS_PER_TASK = 1;

    private final Surrogate surrogate;
    private final DataCoverage coverage;
    private final List<Statistic> statistics;
    private final List<Statistic> withInterval;

    public Predictor(Surrogate surrogate, List<Statistic> extra) {
        this.surrogate = surrogate;
        this.coverage = DataCoverage.of(surrogate.runs());
        List<Statistic> asked = extra.stream()
                .filter(s -> s.kind() != Statistic.Kind.MEAN
                        || !surrogate.runs().space().names().contains(s.name()))
                .toList();

        Set<Statistic> all = new LinkedHashSet<>();
        for (String response : surrogate.runs().responses()) {
            all.addAll(List.of(Statistic.mean(response), Statistic.sd(response)));
            Arrays.stream(LEVELS).forEach(level -> all.add(Statistic.quantile(response, level)));
        }
        all.addAll(asked);
        this.statistics = List.copyOf(all);
        this.withInterval = statistics.stream()
                .filter(s -> s.kind() == Statistic.Kind.MEAN || asked.contains(s))
                .toList();
    }

    /** The column names. The last is "supported": 1 where there are runs nearby, else 0. */
    public List<String> headings() {
        List<String> headings = new ArrayList<>();
        for (Statistic statistic : statistics) {
            headings.addAll(SurveyTable.withInterval(Csv.heading(statistic))
                    .subList(0, withInterval.contains(statistic) ? 3 : 1));
        }
        headings.add("supported");
        return headings;
    }

    /** A row for each design, under {@link #headings}. */
    public Matrix predict(Matrix designs, Fanout fanout) {
        return columns(designs, surrogate.figures(designs, statistics, fanout));
    }

    /** The same for a whole table, with progress. In a long one an emulator gives each design fewer draws. */
    public Matrix predictAll(Matrix designs, Fanout fanout, Journal journal) {
        if (designs.rows() <= Surrogate.FEW) {
            return predict(designs, fanout);
        }
        int size = (int) Vectors.clamp(
                SECONDS_PER_TASK * designs.rows() / surrogate.seconds(designs.rows()), Surrogate.FEW, designs.rows());
        Matrix[] parts = new Matrix[(designs.rows() + size - 1) / size];
        AtomicInteger done = new AtomicInteger();
        fanout.each("surrogate", new Parts(this, designs, size), parts.length, Parts::predict, (part, index) -> {
            parts[index] = part;
            journal.progress(done.addAndGet(part.rows()) + " of " + designs.rows() + " designs predicted");
        });
        return Matrix.stack(List.of(parts));
    }

    private record Parts(Predictor predictor, Matrix designs, int size) implements Serializable {
        Matrix predict(int part) {
            Matrix some = designs.rowRange(part * size, Math.min(designs.rows(), (part + 1) * size));
            return predictor.columns(
                    some, predictor.surrogate.figuresOfMany(some, predictor.statistics, predictor.withInterval));
        }
    }

    private Matrix columns(Matrix designs, List<Figures> figures) {
        List<double[]> columns = new ArrayList<>();
        for (int s = 0; s < statistics.size(); s++) {
            Figures one = figures.get(s);
            Statistic statistic = statistics.get(s);
            for (double errors :
                    withInterval.contains(statistic) ? new double[] {0, -Normal.Z95, Normal.Z95} : new double[] {0}) {
                columns.add(Vectors.of(
                        designs.rows(), i -> statistic.shown(errors == 0 ? one.value()[i] : one.bound(i, errors))));
            }
        }
        double[] distance = coverage.distance(designs);
        columns.add(Vectors.of(distance.length, i -> distance[i] <= 1 ? 1 : 0));
        return Matrix.ofColumns(columns, designs.rows());
    }
}
