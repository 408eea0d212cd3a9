package dev.plumb.search.crossentropy;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.Measured;
import dev.plumb.probability.MonteCarlo;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.search.CrossEntropy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A goal on one fixed sample, which gives rows as {@link Scales} describes them. Each inequality carries a margin for
 * the sampling error. A figure that failed runs have made infinitely bad is replaced by the finite end of its interval,
 * which orders designs that fail equally often.
 */
final class GoalOnSample implements CrossEntropy.Population {
    /** A smoothed quantile is the mean of those within this share of its tail; heuristic. */
    private static final double SMOOTHING = 0.25;

    /** Probabilities are told apart down to this, near the rounding error of one minus them. */
    private static final double LEAST_CHANCE = 1e-15;

    /** The most designs that are remembered; heuristic. */
    private static final int MAX_REMEMBERED = 100_000;

    /**
     * What each design is judged on.
     *
     * @param rays for each constraint; zero if it is judged on the draws
     * @param margin in standard errors
     * @param smoothed whether a quantile that is the objective is averaged over nearby levels. A sample's quantile is
     *     rough in the design, so that its optimum settles only with the cube root of the draws
     */
    record Sample(int draws, int[] rays, long seed, double margin, boolean smoothed) {
        /** About how many runs a design takes. */
        double cost() {
            return draws
                    + (double) Resolution.RUNS_PER_RAY * Arrays.stream(rays).sum();
        }
    }

    private final Simulation simulation;
    private final Goal goal;
    private final CountedRuns sampler;
    private final Sample sample;
    private final boolean remembers;
    private final MonteCarlo job;

    /** The constraints that every design of the space meets. */
    private final List<Constraint> kept;

    private final Map<List<Double>, double[]> remembered = new HashMap<>();

    /** If it remembers, a design that comes up again is not run again. */
    GoalOnSample(
            Simulation simulation,
            DesignSpace space,
            Goal goal,
            CountedRuns sampler,
            Sample sample,
            boolean remembers) {
        this.kept = space.constraints().list();
        this.simulation = simulation;
        this.goal = goal;
        this.sampler = sampler;
        this.sample = sample;
        this.remembers = remembers;
        this.job = MonteCarlo.of(simulation, goal, sample.draws(), sample.seed());
    }

    /** Both cvars must lie on one side of the median. */
    private boolean smooths() {
        double level = goal.objective().level();
        return sample.smoothed()
                && goal.objective().kind() == Statistic.Kind.QUANTILE
                && Math.min(level, 1 - level) * (1 + SMOOTHING) < 0.5;
    }

    /**
     * The mean of the quantiles in a band is a difference of two cvars. Where a run fails, the plain quantile stands.
     */
    private List<MonteCarlo.Row> smoothed(Matrix designs) {
        Statistic objective = goal.objective();
        double shift = SMOOTHING * (objective.level() > 0.5 ? 1 - objective.level() : -objective.level());
        List<Statistic> statistics = new ArrayList<>(goal.statistics());
        int last = statistics.size();
        statistics.set(0, Statistic.cvar(objective.name(), objective.level() - shift));
        statistics.add(Statistic.cvar(objective.name(), objective.level() + shift));
        int[] sides = Arrays.copyOf(goal.worseSides(), last + 1);
        sides[last] = goal.sign();
        List<MonteCarlo.Row> rows = new ArrayList<>(
                sampler.draw(new MonteCarlo(simulation, statistics, sample.draws(), sample.seed(), sides), designs));
        for (int i = 0; i < rows.size(); i++) {
            MonteCarlo.Row row = rows.get(i);
            List<Measured> figures = new ArrayList<>(row.measured().subList(0, last));
            double wide = figures.get(0).estimate();
            double narrow = row.measured().get(last).estimate();
            double mean = ((1 + SMOOTHING) * wide - (1 - SMOOTHING) * narrow) / (2 * SMOOTHING);
            figures.set(0, new Measured(Estimate.exact(mean), 0));
            rows.set(
                    i,
                    Double.isFinite(mean)
                            ? new MonteCarlo.Row(figures, row.failed(), row.failure())
                            : sampler.draw(job, designs.rowRange(i, i + 1)).get(0));
        }
        return rows;
    }

    /** The goal's figures at each design, with no margin. */
    private List<MonteCarlo.Row> measure(Matrix designs) {
        List<MonteCarlo.Row> rows = smooths() ? smoothed(designs) : sampler.draw(job, designs);
        double[] defined = Vectors.of(
                rows.size(),
                i -> simulation.ignoresFailures() ? 1 - (double) rows.get(i).failed() / job.samples() : 1);
        List<List<Measured>> figures = rows.stream()
                .<List<Measured>>map(row -> new ArrayList<>(row.measured()))
                .toList();
        for (int c = 0; c < sample.rays().length; c++) {
            if (sample.rays()[c] > 0) {
                List<Measured> traced =
                        sampler.trace(goal.constraints().get(c), designs, defined, sample.rays()[c], sample.seed());
                for (int i = 0; i < traced.size(); i++) {
                    figures.get(i).set(1 + c, traced.get(i));
                }
            }
        }
        return IntStream.range(0, rows.size())
                .mapToObj(i -> new MonteCarlo.Row(
                        figures.get(i), rows.get(i).failed(), rows.get(i).failure()))
                .toList();
    }

    double[] at(double[] design) {
        return evaluate(Matrix.ofRow(design)).row(0);
    }

    @Override
    public Matrix evaluate(Matrix designs) {
        int width = goal.statistics().size() + 1;
        if (!remembers) {
            return Matrix.ofRows(measure(designs).stream().map(this::values).toList(), width);
        }
        if (remembered.size() > MAX_REMEMBERED) {
            remembered.clear();
        }
        List<List<Double>> keys = IntStream.range(0, designs.rows())
                .mapToObj(i -> Arrays.stream(designs.row(i)).boxed().toList())
                .toList();
        List<List<Double>> fresh = keys.stream()
                .distinct()
                .filter(key -> !remembered.containsKey(key))
                .toList();
        if (!fresh.isEmpty()) {
            List<MonteCarlo.Row> rows = measure(Matrix.of(
                    fresh.size(), designs.columns(), (i, k) -> fresh.get(i).get(k)));
            for (int i = 0; i < rows.size(); i++) {
                remembered.put(fresh.get(i), values(rows.get(i)));
            }
        }
        return Matrix.ofRows(keys.stream().map(remembered::get).toList(), width);
    }

    private double[] values(MonteCarlo.Row row) {
        int size = goal.statistics().size();
        double[] values = new double[size + 1];
        values[0] = goal.sign() * finite(row.measured().get(0));
        for (int s = 0; s < size; s++) {
            Measured measured = row.measured().get(s);
            if (s > 0) {
                values[s] = excess(s - 1, measured);
            }
            if (Double.isInfinite(measured.estimate())) {
                values[size] = (double) row.failed() / job.samples();
            }
        }
        return values;
    }

    /** The estimate, or else the finite end of its interval, or else zero; NaN if there is no estimate. */
    private static double finite(Measured measured) {
        if (!Double.isInfinite(measured.estimate())) {
            return measured.estimate();
        }
        double end = measured.estimate() > 0
                ? measured.value().lower()
                : measured.value().upper();
        return Double.isFinite(end) ? end : 0;
    }

    private double excess(int index, Measured measured) {
        Constraint constraint = goal.constraints().get(index);
        if (kept.contains(constraint)) {
            return 0;
        }
        double excess = constraint.excess(finite(measured));
        if (constraint.isEquality() || job.samples() == 1 || Double.isInfinite(measured.estimate())) {
            return excess;
        }
        if (!constraint.statistic().isProbability()) {
            return excess + sample.margin() * measured.standardError();
        }
        int sign = constraint.relation().sign();
        if (sample.rays()[index] > 0) {
            // On the scale of normal quantiles a rare probability is nearly linear in the design.
            double cautious = measured.estimate() + sign * sample.margin() * measured.standardError();
            return sign * (probit(cautious) - probit(constraint.bound()));
        }
        // A margin cannot ask for more than that every draw passes.
        double room = sign > 0 ? constraint.bound() : 1 - constraint.bound();
        return excess + Math.min(room, sample.margin() * Math.sqrt(room * (1 - room) / job.samples()));
    }

    private static double probit(double probability) {
        return Normal.quantile(Vectors.clamp(probability, LEAST_CHANCE, 1 - LEAST_CHANCE));
    }
}
