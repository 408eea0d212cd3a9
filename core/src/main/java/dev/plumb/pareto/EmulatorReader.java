package dev.plumb.pareto;

import dev.plumb.emulator.EmulatedFigures;
import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.ConstraintChecks;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.emulated.EmulatedGoal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads an emulator. */
final class EmulatorReader implements Reader {
    /** Draws for a tail in a rough search and in a fine one; heuristic. */
    private static final int DRAWS = 512;

    private static final int FINE_DRAWS = 2048;
    /** Draws in each block of a measurement, and the blocks; heuristic. */
    private static final int BLOCK_DRAWS = 2048;

    private static final int BLOCKS = 6;
    /** A design keeps this share of the usual chance of running; heuristic. */
    private static final double RUNNING = 0.95;

    private final Emulator emulator;
    private final FailureModel failures;
    private final Tradeoff tradeoff;
    private final SearchSettings settings;
    private final Fanout fanout;
    private List<EmulatedGoal> goals = List.of();

    EmulatorReader(
            Emulator emulator, FailureModel failures, Tradeoff tradeoff, SearchSettings settings, Fanout fanout) {
        this.emulator = emulator;
        this.failures = failures;
        this.tradeoff = tradeoff;
        this.settings = settings;
        this.fanout = fanout;
    }

    @Override
    public boolean draws() {
        return emulator.dimension() > 0;
    }

    @Override
    public void focus(List<double[]> designs, boolean fine) {
        goals = tradeoff.apart().stream()
                .map(goal -> EmulatedGoal.at(
                        designs,
                        emulator,
                        failures,
                        goal,
                        fine ? FINE_DRAWS : DRAWS,
                        RandomStreams.derive(settings.seed(), "front", emulator.runs())))
                .toList();
    }

    @Override
    public void tighten(double[] tightening) {
        goals = Stream.concat(
                        Stream.of(goals.get(0).tightened(tightening)),
                        goals.stream().skip(1))
                .toList();
    }

    /** From here on, as if these runs had been made and had given what was predicted. */
    void believe(Matrix inputs) {
        Emulator believed = goals.get(0).terms().get(0).get(0).emulator().withPending(inputs);
        goals = goals.stream().map(goal -> goal.with(believed)).toList();
    }

    /** The inputs of the run at a design that would most lower the doubt about one of the statistics. */
    double[] mostInformative(int statistic, double[] design, long seed) {
        int own = tradeoff.first().statistics().size();
        return goals.get(Math.max(0, statistic - own + 1))
                .mostInformative(statistic < own ? statistic : 0, design, DRAWS, seed);
    }

    @Override
    public List<Reading> at(Matrix designs) {
        double[] remoteness = Arrays.stream(failures.atDesigns(designs))
                .map(chance -> Math.max(0, RUNNING - chance / failures.background()))
                .toArray();
        return IntStream.range(0, designs.rows())
                .mapToObj(i -> new Reading(
                        designs.row(i),
                        goals.stream()
                                .flatMap(goal -> IntStream.range(0, goal.terms().size())
                                        .mapToObj(s -> goal.at(s, designs.row(i), 1)))
                                .toList(),
                        remoteness[i]))
                .toList();
    }

    @Override
    public List<Front.Point> measure(Matrix designs, double[] tolerances) {
        int[] sides = tradeoff.worseSides();
        List<Statistic> statistics = tradeoff.statistics();
        List<EmulatedFigures> jobs = IntStream.range(0, sides.length)
                .mapToObj(s -> new EmulatedFigures(
                        emulator,
                        failures,
                        statistics.get(s).parts(),
                        statistics.get(s).parts().stream()
                                .mapToInt(part -> sides[s])
                                .toArray(),
                        BLOCK_DRAWS,
                        BLOCKS,
                        Normal.Z95,
                        RandomStreams.derive(settings.seed(), "measure", s)))
                .toList();
        List<List<Estimate>> figures = fanout.forWork(jobs.get(0).seconds() * designs.rows())
                .map(
                        "emulated figures",
                        jobs,
                        designs.rows(),
                        (shared, i) -> IntStream.range(0, sides.length)
                                .mapToObj(s -> {
                                    List<Estimate> found = shared.get(s).at(designs.row(i), Fanout.LOCAL);
                                    return statistics
                                            .get(s)
                                            .combine(part -> EmulatedFigures.ofEvent(
                                                    part,
                                                    sides[s],
                                                    found.get(shared.get(s)
                                                            .statistics()
                                                            .indexOf(part))));
                                })
                                .toList());
        return IntStream.range(0, designs.rows())
                .mapToObj(i ->
                        PredictedFront.point(tradeoff, designs.row(i), figures.get(i), tolerances, (constraint, c) -> {
                            Estimate value = figures.get(i).get(1 + c);
                            return value.estimate()
                                    + ConstraintChecks.margin(settings.confidence())
                                            / Normal.Z95
                                            * ((constraint.relation().sign() > 0 ? value.upper() : value.lower())
                                                    - value.estimate());
                        }))
                .toList();
    }
}
