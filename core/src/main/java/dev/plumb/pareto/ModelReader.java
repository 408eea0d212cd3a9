package dev.plumb.pareto;

import dev.plumb.emulator.EmulatedFigures;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.MonteCarlo;
import dev.plumb.probability.Requirement;
import dev.plumb.probability.rare.RareEvent;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Tradeoff;
import dev.plumb.problem.execution.Evaluator;
import dev.plumb.search.ConstraintChecks;
import dev.plumb.search.emulated.EmulatedGoal;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Reads a cheap model by running it, and counts the runs. */
final class ModelReader implements Reader {
    /** A fine search has this many times the draws of a rough one; heuristic. */
    static final int FINE = 4;
    /**
     * A probability with fewer hits than this among the plain draws is measured as a rare event, to this relative error;
     * heuristic.
     */
    private static final int HITS = 2500;

    private static final double PRECISION = 0.015;
    /** And with at most this many times the plain draws' runs; heuristic. */
    static final int RARE_RUNS = 20;
    /** Designs in each task; heuristic. */
    private static final int DESIGNS_PER_TASK = 8;
    /** About how long a run takes, if the model does not say; heuristic. */
    private static final double SECONDS = 3e-7;

    private final Simulation simulation;
    private final Tradeoff tradeoff;
    private final int draws;
    private final DirectFront.Settings settings;
    private final Fanout fanout;
    private List<List<ModelDraws>> terms = List.of();
    private double[] tightening;
    private long runs;

    /** With this many draws for a tail in a rough search. */
    ModelReader(Simulation simulation, Tradeoff tradeoff, int draws, DirectFront.Settings settings, Fanout fanout) {
        this.simulation = simulation.deriving(tradeoff.statistics());
        this.tradeoff = tradeoff;
        this.draws = draws;
        this.settings = settings;
        this.fanout = fanout;
        this.tightening = Vectors.of(
                tradeoff.first().statistics().size(),
                s -> EmulatedGoal.isChanceConstraint(tradeoff.first(), s) ? 1 : 0);
    }

    long runs() {
        return runs;
    }

    @Override
    public boolean draws() {
        return simulation.isRandom();
    }

    @Override
    public void tighten(double[] stricter) {
        tightening = stricter;
    }

    @Override
    public void focus(List<double[]> designs, boolean fine) {
        int[] sides = tradeoff.worseSides();
        terms = !draws()
                ? List.of()
                : IntStream.range(0, sides.length)
                        .mapToObj(s -> tradeoff.statistics().get(s).parts().stream()
                                .map(part -> ModelDraws.of(
                                        simulation,
                                        part,
                                        sides[s],
                                        EmulatedGoal.level(tradeoff.first(), s < tightening.length ? s : 0, part),
                                        designs,
                                        fine ? FINE * draws : draws,
                                        settings.seed(),
                                        more -> runs += more))
                                .toList())
                        .toList();
    }

    private Fanout forRuns(double count) {
        return fanout.forWork(count
                * (simulation.model().seconds() > SECONDS ? simulation.model().seconds() : SECONDS));
    }

    private record Batch(
            Simulation simulation, Tradeoff tradeoff, List<List<ModelDraws>> terms, double[] tightening, Matrix designs)
            implements Serializable {
        List<Reading> read(int task) {
            Evaluator evaluator = new Evaluator(simulation);
            List<Statistic> statistics = tradeoff.statistics();
            List<String> columns = simulation.columns();
            int[] sides = tradeoff.worseSides();
            return IntStream.range(task * DESIGNS_PER_TASK, Math.min(designs.rows(), (task + 1) * DESIGNS_PER_TASK))
                    .mapToObj(designs::row)
                    .map(design -> {
                        double[] row =
                                terms.isEmpty() ? evaluator.design(design).runOrNan() : design;
                        return new Reading(
                                design,
                                IntStream.range(0, sides.length)
                                        .mapToObj(s -> Estimate.exact(
                                                terms.isEmpty()
                                                        ? signed(
                                                                s,
                                                                sides[s],
                                                                statistics
                                                                        .get(s)
                                                                        .valueInRun(name -> row[columns.indexOf(name)]))
                                                        : drawn(s, sides[s], design)))
                                        .toList(),
                                0);
                    })
                    .toList();
        }

        private double signed(int index, int side, double value) {
            return index > 0 && index < tightening.length
                    ? tradeoff.first().constraints().get(index - 1).excess(value)
                    : side * value;
        }

        private double drawn(int index, int side, double[] design) {
            Statistic statistic = tradeoff.statistics().get(index);
            List<ModelDraws> parts = terms.get(index);
            boolean constraint = index > 0 && index < tightening.length;
            if (constraint && EmulatedGoal.isChanceConstraint(tradeoff.first(), index)) {
                return -parts.get(0)
                        .marginAt(
                                design,
                                EmulatedGoal.tightened(
                                        EmulatedGoal.level(tradeoff.first(), index, statistic), tightening[index]));
            }
            if (!constraint && statistic.isProbability()) {
                return parts.get(0).index(design);
            }
            return signed(
                            index,
                            side,
                            statistic
                                    .combine(part -> Estimate.exact(
                                            parts.get(statistic.parts().indexOf(part))
                                                    .at(design)))
                                    .estimate())
                    + (constraint ? tightening[index] : 0);
        }
    }

    @Override
    public List<Reading> at(Matrix designs) {
        long cost = designs.rows()
                * Math.max(
                        1,
                        terms.stream()
                                .flatMap(List::stream)
                                .mapToLong(part -> part.weights().length)
                                .sum());
        runs += cost;
        return forRuns((double) cost)
                .map(
                        "front",
                        new Batch(simulation, tradeoff, terms, tightening, designs),
                        (designs.rows() + DESIGNS_PER_TASK - 1) / DESIGNS_PER_TASK,
                        Batch::read)
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    /** One design's figures, and the runs that they took. */
    private record Checked(List<Estimate> figures, long runs) implements Serializable {}

    @Override
    public List<Front.Point> measure(Matrix designs, double[] tolerances) {
        Goal goal = tradeoff.first();
        MonteCarlo plain = new MonteCarlo(
                simulation,
                tradeoff.statistics(),
                settings.check(),
                RandomStreams.derive(settings.seed(), "check", runs),
                tradeoff.worseSides());
        int[] sides = tradeoff.worseSides();
        List<Checked> checks = forRuns((double) designs.rows() * plain.samples())
                .map("check", plain, designs.rows(), (job, i) -> check(job, sides, designs.row(i)));
        runs += checks.stream().mapToLong(Checked::runs).sum();
        return IntStream.range(0, designs.rows())
                .mapToObj(i -> Front.Point.of(
                        tradeoff,
                        ConstraintChecks.unlessRefuted(
                                designs.row(i),
                                goal,
                                checks.get(i).figures(),
                                constraint -> tolerances[goal.constraints().indexOf(constraint)],
                                settings.confidence()),
                        checks.get(i).figures()))
                .toList();
    }

    private static Checked check(MonteCarlo plain, int[] sides, double[] design) {
        List<Estimate> figures = new ArrayList<>(
                plain.at(Matrix.ofRow(design), Fanout.LOCAL).get(0).estimates());
        long spent = plain.samples();
        for (int s = 0; s < sides.length; s++) {
            Statistic statistic = plain.statistics().get(s);
            if (plain.simulation().isRandom()
                    && statistic.isProbability()
                    && EmulatedFigures.ofEvent(statistic, sides[s], figures.get(s))
                                            .estimate()
                                    * plain.samples()
                            < HITS) {
                RareEvent event = new RareEvent(
                        plain.simulation(),
                        design,
                        new Requirement(statistic.event(), sides[s], ""),
                        PRECISION,
                        (long) RARE_RUNS * plain.samples(),
                        plain.seed(),
                        Fanout.LOCAL);
                figures.set(
                        s,
                        EmulatedFigures.ofEvent(
                                statistic, sides[s], event.estimate().failure()));
                spent += event.runs();
            }
        }
        return new Checked(figures, spent);
    }
}
