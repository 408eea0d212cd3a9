package dev.plumb.search.goal;

import dev.plumb.emulator.EmulatedFigures;
import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.probability.MonteCarlo;
import dev.plumb.probability.Requirement;
import dev.plumb.probability.SampledStatistic;
import dev.plumb.probability.rare.RareEvent;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Tradeoff;
import dev.plumb.problem.execution.Evaluator;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/**
 * A goal's figures from runs of a cheap model. A measurement satisfies a constraint unless it refutes it.
 *
 * @param tailDraws for a tail in a rough search
 * @param check the most plain draws in a measurement
 * @param runs counts those of this evaluator and of all that are made from it
 */
public record ModelEvaluator(
        Simulation simulation,
        SampledGoal<ModelDraws> sampled,
        int tailDraws,
        int check,
        long seed,
        AtomicLong runs,
        Fanout fanout)
        implements GoalEvaluator {
    /** A fine search has this many times the draws of a rough one; heuristic. */
    public static final int FINE = 4;
    /**
     * A probability with fewer hits than this among the plain draws is measured as a rare event, to this relative error;
     * heuristic.
     */
    private static final int HITS = 2500;

    private static final double PRECISION = 0.015;
    /** And with at most this many times the plain draws' runs; heuristic. */
    public static final int RARE_RUNS = 20;
    /** Designs in each task; heuristic. */
    private static final int DESIGNS_PER_TASK = 8;
    /** About how long a run takes, if the model does not say; heuristic. */
    private static final double SECONDS = 3e-7;

    public static ModelEvaluator of(
            Simulation simulation, Tradeoff tradeoff, int tailDraws, int check, long seed, Fanout fanout) {
        return new ModelEvaluator(
                simulation.deriving(tradeoff.statistics()),
                SampledGoal.unfocused(tradeoff),
                tailDraws,
                check,
                seed,
                new AtomicLong(),
                fanout);
    }

    @Override
    public Tradeoff tradeoff() {
        return sampled.tradeoff();
    }

    /** Failed runs are in the figures themselves. */
    @Override
    public FailureModel failures() {
        return FailureModel.NONE;
    }

    @Override
    public boolean draws() {
        return simulation.isRandom();
    }

    private ModelEvaluator with(SampledGoal<ModelDraws> other) {
        return new ModelEvaluator(simulation, other, tailDraws, check, seed, runs, fanout);
    }

    @Override
    public ModelEvaluator tightened(double[] tightening) {
        return with(sampled.tightened(tightening));
    }

    @Override
    public ModelEvaluator focusedOn(List<double[]> designs, boolean fine) {
        return draws()
                ? with(sampled.on((part, side, level) -> ModelDraws.of(
                        simulation,
                        part,
                        side,
                        level,
                        designs,
                        fine ? FINE * tailDraws : tailDraws,
                        seed,
                        runs::addAndGet)))
                : this;
    }

    private Fanout forRuns(double count) {
        return fanout.forWork(count
                * (simulation.model().seconds() > SECONDS ? simulation.model().seconds() : SECONDS));
    }

    private record Batch(Simulation simulation, SampledGoal<ModelDraws> sampled, Matrix designs)
            implements Serializable {
        List<Evaluation> evaluate(int task) {
            Evaluator evaluator = new Evaluator(simulation);
            return IntStream.range(task * DESIGNS_PER_TASK, Math.min(designs.rows(), (task + 1) * DESIGNS_PER_TASK))
                    .mapToObj(designs::row)
                    .map(design -> new Evaluation(
                            design,
                            simulation.isRandom()
                                    ? sampled.at(SampledStatistic.Query.of(design, 0))
                                            .get(0)
                                    : ofRun(evaluator.design(design).runOrNan()),
                            1,
                            0,
                            1))
                    .toList();
        }

        private List<Estimate> ofRun(double[] row) {
            List<Statistic> statistics = sampled.tradeoff().statistics();
            List<String> columns = simulation.columns();
            int[] sides = sampled.tradeoff().worseSides();
            return IntStream.range(0, sides.length)
                    .mapToObj(s -> sampled.posed(
                            s,
                            sides[s],
                            Estimate.exact(statistics.get(s).valueInRun(name -> row[columns.indexOf(name)]))))
                    .toList();
        }
    }

    /** The figures are exact, but for the draws. */
    @Override
    public List<Evaluation> at(Matrix designs, double standardErrors) {
        long cost = designs.rows()
                * Math.max(
                        1,
                        sampled.terms().stream()
                                .flatMap(List::stream)
                                .mapToLong(part -> part.weights().length)
                                .sum());
        runs.addAndGet(cost);
        return forRuns((double) cost)
                .map(
                        "front",
                        new Batch(simulation, sampled, designs),
                        (designs.rows() + DESIGNS_PER_TASK - 1) / DESIGNS_PER_TASK,
                        Batch::evaluate)
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    /** One design's figures, and the runs that they took. */
    private record Checked(List<Estimate> figures, long runs) implements Serializable {}

    @Override
    public List<Measurement> measure(Matrix designs, Ranking ranking) {
        Tradeoff tradeoff = tradeoff();
        MonteCarlo plain = new MonteCarlo(
                simulation,
                tradeoff.statistics(),
                check,
                RandomStreams.derive(seed, "check", runs.get()),
                tradeoff.worseSides());
        int[] sides = tradeoff.worseSides();
        List<Checked> checks = forRuns((double) designs.rows() * plain.samples())
                .map("check", plain, designs.rows(), (job, i) -> check(job, sides, designs.row(i)));
        runs.addAndGet(checks.stream().mapToLong(Checked::runs).sum());
        return IntStream.range(0, designs.rows())
                .mapToObj(i -> Measurement.of(
                        tradeoff,
                        ConstraintChecks.unlessRefuted(
                                designs.row(i),
                                tradeoff.first(),
                                checks.get(i).figures(),
                                ranking::tolerance,
                                ranking.confidence()),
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
