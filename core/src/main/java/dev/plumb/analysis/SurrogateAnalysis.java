package dev.plumb.analysis;

import dev.plumb.emulator.EmulatedFigures;
import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.FailureModel;
import dev.plumb.emulator.InputSpace;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.Requirement;
import dev.plumb.probability.rare.EventReliability;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Scenarios;
import dev.plumb.surrogate.EmulatorSurrogate;
import dev.plumb.surrogate.Figures;
import dev.plumb.surrogate.Runs;
import dev.plumb.surrogate.Surrogate;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Analyses what has been learnt from a table, with no further runs. */
public final class SurrogateAnalysis {
    /** Seconds on one core for the indices of a report, and its fewest and most predictions; heuristic. */
    private static final double BRIEF_SECONDS = 0.1;

    private static final double MIN_BRIEF = 2000;
    private static final double MAX_BRIEF = 20_000;
    /** A full analysis makes this many times as many; heuristic. */
    private static final double FULL = 16;
    /** The most responses in a report; heuristic. */
    private static final int MAX_RESPONSES = 6;

    /** The scenarios that are tried in each case; heuristic. */
    private static final int NODES = 17;

    private SurrogateAnalysis() {}

    /**
     * What matters for a report: the random inputs at a design if the surrogate knows them, and otherwise the design
     * variables.
     *
     * @param quantities those in the goal, whose responses come first
     */
    public static Analysis brief(
            Surrogate surrogate,
            DesignSpace space,
            double[] design,
            List<String> quantities,
            long seed,
            Fanout fanout) {
        InputSpace inputs = surrogate.inputs();
        return brief(
                surrogate instanceof EmulatorSurrogate emulated
                        ? new EmulatedOutputs(
                                emulated.emulator(),
                                inputs.visible().length > 0
                                        ? InputLaw.at(inputs, design)
                                        : InputLaw.even(inputs, space))
                        : predicted(surrogate, space, responses(surrogate, quantities)),
                seed,
                fanout);
    }

    /** What matters to those outputs that the random inputs leave alone, such as a weight, as the design moves. */
    public static Optional<Analysis> ofSteadyOutputs(
            Surrogate surrogate, DesignSpace space, Analysis brief, long seed, Fanout fanout) {
        List<String> steady = brief.outputs().stream()
                .filter(output -> output.shares().isEmpty())
                .map(OutputSummary::name)
                .toList();
        if (steady.isEmpty()
                || brief.law().varied().size() > 0
                || space.free().length < 2
                || !(surrogate instanceof EmulatorSurrogate emulated)) {
            return Optional.empty();
        }
        Emulator whole = emulated.emulator();
        return Optional.of(brief(
                new EmulatedOutputs(
                        new Emulator(
                                whole.space(),
                                whole.outputs().stream()
                                        .filter(output -> steady.contains(output.name()))
                                        .toList(),
                                whole.runs()),
                        InputLaw.even(whole.space(), space)),
                seed,
                fanout));
    }

    private static Analysis brief(RandomOutputs response, long seed, Fanout fanout) {
        return new Analysis(
                response.law(),
                List.of(),
                Sensitivity.within(response, predictions(response), seed).estimate(fanout));
    }

    private static List<String> responses(Surrogate surrogate, List<String> quantities) {
        List<String> all = surrogate.runs().responses();
        return Stream.of(
                        quantities,
                        Quantities.sources(quantities, surrogate.runs().columns()::contains),
                        all)
                .flatMap(List::stream)
                .filter(all::contains)
                .distinct()
                .limit(MAX_RESPONSES)
                .toList();
    }

    private static double predictions(RandomOutputs response) {
        return Vectors.clamp(BRIEF_SECONDS / response.seconds(), MIN_BRIEF, MAX_BRIEF);
    }

    private static RandomOutputs predicted(Surrogate surrogate, DesignSpace space, List<String> outputs) {
        return new PredictedOutputs(
                surrogate,
                InputLaw.like(InputSpace.of(space), space, surrogate.runs().designs()),
                outputs);
    }

    /**
     * The whole analysis. The indices are over the design variables, unless an emulator knows the random inputs at a given
     * design.
     *
     * @param design empty if none is given, in which case there are no requirements
     */
    public static Analysis full(
            Surrogate surrogate,
            DesignSpace space,
            Optional<double[]> design,
            List<Requirement> requirements,
            List<String> outputs,
            long seed,
            Fanout fanout,
            Journal journal) {
        Runs runs = surrogate.runs();
        if (surrogate instanceof EmulatorSurrogate emulated) {
            InputSpace inputs = emulated.emulator().space();
            Function<InputLaw, EmulatedAnalysis> over =
                    law -> new EmulatedAnalysis(emulated.emulator(), FailureModel.NONE, law, seed);
            if (design.isPresent()
                    && (inputs.visible().length > 0 || space.chosen().free().length == 0)) {
                return over.apply(InputLaw.across(inputs, space, design.get())).run(requirements, fanout, journal);
            }
            Analysis spread =
                    over.apply(InputLaw.like(inputs, space, runs.designs())).run(List.of(), fanout, journal);
            return new Analysis(
                    spread.law(),
                    requirements.stream()
                            .map(one -> predicted(surrogate, space, design.orElseThrow(), one))
                            .toList(),
                    spread.outputs());
        }
        RandomOutputs response = predicted(surrogate, space, outputs);
        return new Analysis(
                response.law(),
                requirements.stream()
                        .map(one -> predicted(surrogate, space, design.orElseThrow(), one))
                        .toList(),
                journal.time(
                        "sensitivity",
                        () -> Sensitivity.within(response, FULL * predictions(response), seed)
                                .estimate(fanout)));
    }

    private static EventReliability predicted(
            Surrogate surrogate, DesignSpace space, double[] design, Requirement requirement) {
        Scenarios scenarios = new Scenarios(space);
        Matrix points =
                scenarios.any() ? scenarios.at(Matrix.ofRow(design), scenarios.nodes(NODES)) : Matrix.ofRow(design);
        Figures holds = surrogate
                .figures(points, List.of(requirement.statistic()), Fanout.LOCAL)
                .get(0);
        return new FailureRange(
                        scenarios,
                        (same, side) -> Stream.of(0.0, side > 0 ? Normal.Z95 : 0)
                                .map(errors -> Vectors.argMin(Vectors.of(
                                        points.rows(),
                                        i -> -side * requirement.side() * holds.bound(i, requirement.side() * errors))))
                                .distinct()
                                .map(points::row)
                                .toList())
                .measure(requirement, point -> predicted(surrogate, point, requirement));
    }

    private static EventReliability predicted(Surrogate surrogate, double[] design, Requirement requirement) {
        Estimate holds = surrogate
                .figures(Matrix.ofRow(design), List.of(requirement.statistic()), Fanout.LOCAL)
                .get(0)
                .estimate(0);
        return new EventReliability(
                requirement.text(),
                EmulatedFigures.ofEvent(requirement.statistic(), requirement.side(), holds),
                new double[0],
                surrogate.estimator().text());
    }
}
