package dev.plumb.job;

import dev.plumb.gp.regression.Observations;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import dev.plumb.study.table.ScreenedTable;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.ResidualSurrogate;
import dev.plumb.surrogate.Runs;
import dev.plumb.surrogate.Surrogate;
import dev.plumb.surrogate.response.ResponseModel;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.FDistribution;

/** Warnings about a table that need the fitted surrogate. */
final class TableWarnings {

    /** A residual of more than this many standard deviations of the noise is reported (heuristic). */
    private static final double SURPRISING = 7;

    /** Batches are suggested wrongly for this share of tables, and only if they hold this many rows on average (heuristic). */
    private static final double BY_CHANCE = 0.01;

    private static final int ROWS_PER_BATCH = 2;

    private TableWarnings() {}

    /**
     * Warns of each response's worst run, if it is far from its prediction. This finds a wrong value that screening
     * missed because it lies within its column's range.
     */
    static void ofSurprises(ScreenedTable screened, Surrogate surrogate, Journal journal) {
        List<ResponseModel> models = surrogate instanceof ResidualSurrogate residual ? residual.models() : List.of();
        for (int r = 0; r < models.size(); r++) {
            double[] residuals = models.get(r).residuals();
            int worst = Vectors.argMin(Vectors.of(residuals.length, i -> -Math.abs(residuals[i])));
            if (models.get(r).noisy() && Math.abs(residuals[worst]) > SURPRISING) {
                journal.warn(screened.cell(
                                place(surrogate.runs(), surrogate.runs().firstReadings(r, 1)[worst], screened.runs()),
                                surrogate.runs().responses().get(r))
                        + " is "
                        + Math.round(Math.abs(residuals[worst]))
                        + " standard deviations from what the other runs predict; it is kept, so check it");
            }
        }
    }

    /**
     * Suggests noise: none if every response looks exact: the fit finds no noise, or designs were repeated and always
     * agree.
     */
    static void ofNoNoise(ScreenedTable screened, Surrogate surrogate, Journal journal) {
        if (surrogate.assumptions().exact()
                || surrogate.assumptions().noisy()
                || !surrogate.runs().observations().stream().allMatch(Observations::plain)
                || surrogate.estimator() == Estimator.PAPER
                || surrogate.estimator() == Estimator.EMULATOR) {
            return;
        }
        Runs runs = surrogate.runs();
        long designs = distinctRows(runs.designs());
        boolean repeated = designs < runs.size() || screened.counts().getOrDefault("duplicates", 0) > 0;
        if (designs < distinctRows(runs.designs().beside(runs.values()))) {
            return;
        }
        boolean smooth = surrogate instanceof ResidualSurrogate residual
                && residual.models().stream().allMatch(model -> model.levels().length == 0 && !model.noisy());
        if (repeated || smooth) {
            journal.warn(
                    (repeated ? "every repeated design gave the same responses" : "the fit finds no noise")
                            + "; if the same design always gives the same responses, --set noise=none trusts each run and suggests no repeats");
        }
    }

    /** Suggests the key batches for the unused column whose groups best explain a response's residuals, if any clearly does. */
    static void ofBatches(ScreenedTable screened, Surrogate surrogate, Journal journal) {
        Runs runs = surrogate.runs();
        Table table = screened.table();
        if (!(surrogate instanceof ResidualSurrogate residual)
                || runs.size() < screened.runs().size()
                || runs.observations().stream().anyMatch(Observations::batched)) {
            return;
        }
        int[] unused = IntStream.range(0, table.names().size())
                .filter(k -> runs.columns().stream().noneMatch(name -> table.isColumn(name, k)))
                .toArray();
        double least = BY_CHANCE / (unused.length * screened.runs().responses().size());
        Optional<String> advice = Optional.empty();
        for (int r = 0; r < screened.runs().responses().size(); r++) {
            int[] rows = runs.firstReadings(r, 1);
            for (int column : residual.models().get(r).noisy() ? unused : new int[0]) {
                double chance = chanceOfGaps(
                        residual.models().get(r).residuals(),
                        Observations.groups(rows.length, k -> table.cell(screened.rows()[rows[k]], column)));
                if (chance < least) {
                    least = chance;
                    advice = Optional.of(Text.quote(runs.responses().get(r)) + " shifts with "
                            + Text.quote(table.names().get(column))
                            + ", which the study does not use, and that can mislead the answer; if it marks batches, add batches: "
                            + table.names().get(column) + ", and if it is a setting, add it to the design");
                }
            }
        }
        advice.ifPresent(journal::warn);
    }

    /** The chance of such gaps between the means of some groups if they were all alike: a one-way analysis of variance. */
    private static double chanceOfGaps(double[] values, List<int[]> groups) {
        if (groups.size() < 2 || ROWS_PER_BATCH * groups.size() > values.length) {
            return 1;
        }
        double mean = Vectors.mean(values);
        double between = groups.stream()
                .mapToDouble(rows -> rows.length * Math.pow(Vectors.mean(Vectors.pick(values, rows)) - mean, 2))
                .sum();
        double within = Arrays.stream(values)
                        .map(value -> (value - mean) * (value - mean))
                        .sum()
                - between;
        int left = values.length - groups.size();
        return within > 0
                ? FDistribution.of(groups.size() - 1.0, left)
                        .survivalProbability(between / (groups.size() - 1) / (within / left))
                : 0;
    }

    private static long distinctRows(Matrix rows) {
        return IntStream.range(0, rows.rows())
                .mapToObj(i -> Vectors.key(rows.row(i)))
                .distinct()
                .count();
    }

    /** Where one of a surrogate's runs stands in the table, of which it may hold only a sample. */
    private static int place(Runs held, int run, Runs all) {
        double[] values = Arrays.copyOf(held.values().row(run), all.responses().size());
        return IntStream.range(run, all.size())
                .filter(i -> Arrays.equals(all.values().row(i), values)
                        && Arrays.equals(all.designs().row(i), held.designs().row(run)))
                .findFirst()
                .orElseThrow();
    }
}
