package dev.plumb.analysis;

import dev.plumb.active.FirstRuns;
import dev.plumb.active.Learner;
import dev.plumb.active.LearningPolicy;
import dev.plumb.active.LearningState;
import dev.plumb.active.LevelChoice;
import dev.plumb.active.RunLoop;
import dev.plumb.emulator.InputSpace;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.probability.Requirement;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import dev.plumb.problem.Variable;
import dev.plumb.surrogate.Assumptions;
import dev.plumb.surrogate.EmulatorSurrogate;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Analyses a costly model within a budget of runs, through an emulator.
 *
 * @param runs every run, in order
 */
public record LearntAnalysis(Analysis analysis, List<Run> runs, EmulatorSurrogate surrogate) {
    /** The first plan has this many runs for each input and one more, and at least this many; heuristic. */
    private static final int RUNS_PER_INPUT = 2;

    private static final int MIN_PLAN = 12;
    /** Where there are events, it is spread this many times as widely as the inputs, in few of them; heuristic. */
    private static final double WIDENING = 2;
    /** About how many batches follow; heuristic. */
    private static final int BATCHES = 40;

    /** A share of noise below this is not shown; heuristic. */
    private static final double SLIGHT_NOISE = 5e-4;

    /** The inputs of the first runs. */
    public static Matrix plan(InputLaw law, boolean tails, double budget, long seed) {
        int usual = (int) Math.min(
                budget, Math.max(MIN_PLAN, Math.min(RUNS_PER_INPUT * (law.dimension() + 1), budget / 2)));
        return new LevelChoice(Fidelity.of(law.space().design()), budget)
                .plan(usual, law.dimension(), (rank, count) -> level(law, tails, count, seed));
    }

    private static Matrix level(InputLaw law, boolean tails, int count, long seed) {
        Matrix normals = ImportanceDensity.standard(law.dimension())
                .draw(2 * count, RandomStreams.derive(seed, "plan", 0))
                .points();
        Matrix plain = normals.pickRows(IntStream.range(0, law.dimension() == 0 ? 1 : count)
                .map(i -> 2 * i)
                .toArray());
        return law.inputs(plain.scaled(
                tails ? Math.min(WIDENING, Math.sqrt(1 + 2 * WIDENING * WIDENING / law.dimension())) : 1));
    }

    /** The budget counts the campaign's earlier runs too. */
    public static LearntAnalysis run(
            Campaign campaign,
            InputLaw law,
            List<Requirement> requirements,
            List<String> outputs,
            double budget,
            long seed,
            Fanout fanout,
            Journal journal) {
        FirstRuns start = new FirstRuns(
                campaign.adoptEarlier(),
                campaign.asWritten(plan(law, !requirements.isEmpty(), Math.max(1, budget), seed)),
                requirements.isEmpty());
        LearningState state = new LearningState(
                campaign.simulation(),
                seen(law, start).covering(start.earlier()),
                outputs,
                Assumptions.NONE,
                LearningPolicy.ANALYSIS,
                seed,
                fanout);
        Learner learner = new Learner(state, new AnalysisRule(law, requirements), start, budget, 0);
        new RunLoop(learner, campaign, journal).start().run(Math.max(1, (int) learner.limit() / BATCHES));

        EmulatorSurrogate surrogate = journal.time("fits", state::surrogate);
        learner.warnIfRefuted("last", journal);
        if (state.failures().any()) {
            journal.warn("the distributions and indices are the emulator's, which fills in where runs failed");
        }
        Analysis analysis = withMisfit(new EmulatedAnalysis(surrogate.emulator(), state.failures(), law, seed)
                        .run(requirements, fanout, journal))
                .reported(journal);
        learner.noteBudgetLeft(true, journal);
        return new LearntAnalysis(analysis, state.runs(), surrogate);
    }

    /** A design variable that neither varies nor differs between the runs is no input of the emulator. */
    private static InputSpace seen(InputLaw law, FirstRuns start) {
        DesignSpace space = law.space().design();
        return new InputSpace(
                new DesignSpace(
                        IntStream.range(0, space.size())
                                .mapToObj(k -> !space.get(k).isChosen()
                                                || law.varied()
                                                        .names()
                                                        .contains(space.get(k).name())
                                                || start.earlier().stream()
                                                        .anyMatch(run -> run.row()[k]
                                                                != start.plan().get(0, k))
                                        ? space.get(k)
                                        : Variable.between(space.get(k).name(), law.design()[k], law.design()[k]))
                                .toList(),
                        List.of()),
                law.space().random(),
                0);
    }

    /**
     * Unless the model has a seed, its noise may be detail that the emulator cannot follow, and so belong to any
     * input.
     */
    private static Analysis withMisfit(Analysis found) {
        if (found.law().space().visible().length < found.law().space().random().size()) {
            return found;
        }
        return new Analysis(
                found.law(),
                found.events(),
                found.outputs().stream()
                        .map(output -> {
                            Predicate<OutputSummary.Share> isInput =
                                    share -> found.law().names().contains(share.input());
                            double noise = output.shares().stream()
                                    .filter(isInput.negate())
                                    .mapToDouble(share -> share.total().estimate())
                                    .sum();
                            UnaryOperator<Estimate> raised = index ->
                                    new Estimate(index.estimate(), index.lower(), Math.min(1, index.upper() + noise));
                            return output.with(output.shares().stream()
                                    .filter(isInput.or(share -> noise > SLIGHT_NOISE))
                                    .map(share -> isInput.test(share)
                                            ? new OutputSummary.Share(
                                                    share.input(),
                                                    raised.apply(share.first()),
                                                    raised.apply(share.total()))
                                            : share)
                                    .toList());
                        })
                        .toList());
    }
}
