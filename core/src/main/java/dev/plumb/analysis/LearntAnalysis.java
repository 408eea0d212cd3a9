package dev.plumb.analysis;

import dev.plumb.active.ActiveLearning;
import dev.plumb.active.EmulatorLearner;
import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.EmulatorFitter;
import dev.plumb.emulator.InputSpace;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.probability.Requirement;
import dev.plumb.probability.StatisticsAccumulator;
import dev.plumb.probability.rare.EventReliability;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import dev.plumb.problem.Variable;
import dev.plumb.search.learn.LearnSearch;
import dev.plumb.surrogate.Assumptions;
import dev.plumb.surrogate.EmulatorSurrogate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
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
    /** With this many failed runs that show no pattern, their rate counts against each event; heuristic. */
    private static final int MIN_FAILURES = 3;
    /** A share of noise below this is not shown; heuristic. */
    private static final double SLIGHT_NOISE = 5e-4;

    /** The inputs of the first runs. */
    public static Matrix plan(InputLaw law, boolean tails, int budget, long seed) {
        int count = Math.min(budget, Math.max(MIN_PLAN, Math.min(RUNS_PER_INPUT * (law.dimension() + 1), budget / 2)));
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
            int budget,
            long seed,
            Fanout fanout,
            Journal journal) {
        List<Run> runs = new ArrayList<>(campaign.adoptEarlier());
        int most = Math.min(budget, Math.min(EmulatorFitter.MAX_RUNS, runs.size() + LearnSearch.MAX_STEERED));
        campaign.expect(most);
        Matrix plan = plan(law, !requirements.isEmpty(), Math.max(1, most), seed);
        int wanted = Math.max(0, Math.min(plan.rows(), most) - runs.size());
        runs.addAll(journal.time("runs", () -> campaign.runOrAdopt(plan.rowRange(plan.rows() - wanted, plan.rows()))));
        campaign.riskFailures();
        EmulatorLearner learner = new EmulatorLearner(
                        campaign.simulation(), seen(law, runs), outputs, Assumptions.NONE, seed, fanout)
                .withSingleEffects();
        new ActiveLearning(most, Math.max(1, most / BATCHES))
                .extend(runs, campaign, new AnalysisRule(learner, law, requirements, most, seed), journal);
        Emulator emulator = learner.finalFit(runs, budget, most, journal);
        Analysis found =
                new EmulatedAnalysis(emulator, learner.failures(), law, seed).run(requirements, fanout, journal);
        return new LearntAnalysis(
                withFailures(withMisfit(found), learner, runs, journal).reported(journal),
                runs,
                new EmulatorSurrogate(learner.table(runs), emulator, Assumptions.NONE, new double[0]));
    }

    /** A design variable that neither varies nor differs between the runs is no input of the emulator. */
    private static InputSpace seen(InputLaw law, List<Run> runs) {
        DesignSpace space = law.space().design();
        return new InputSpace(
                new DesignSpace(
                        IntStream.range(0, space.size())
                                .mapToObj(k -> law.varied()
                                                        .names()
                                                        .contains(space.get(k).name())
                                                || runs.stream()
                                                        .anyMatch(run -> run.row()[k]
                                                                != runs.get(0).row()[k])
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

    /**
     * Failed runs that show no pattern count at their rate if they are several. Otherwise all that lies as far out may
     * fail.
     */
    private static Analysis withFailures(Analysis found, EmulatorLearner learner, List<Run> runs, Journal journal) {
        learner.failures()
                .ifPresent(region -> journal.warn(
                        "the distributions and indices are the emulator's, which fills in where runs failed"));
        if (found.events().isEmpty()
                || learner.failures()
                        .filter(region -> region.countsAgainst() && !region.varies())
                        .isEmpty()) {
            return found;
        }
        Matrix failed = learner.inputs(runs, true);
        Estimate rate =
                StatisticsAccumulator.binomial(failed.rows(), runs.size()).value();
        double beyond = IntStream.range(0, failed.rows())
                .mapToDouble(i -> Normal.cdf(-found.law().space().radius(failed.row(i))))
                .max()
                .orElseThrow();
        boolean several = failed.rows() >= MIN_FAILURES;
        journal.warn((several
                        ? "failed runs show no pattern, so their rate counts against each event"
                        : "too few runs failed to show where they fail, which widens each failure probability's interval")
                + "; model.on-failure: ignore leaves them out");
        DoubleBinaryOperator either = (one, other) -> one + other - one * other;
        return new Analysis(
                found.law(),
                found.events().stream()
                        .map(event -> new EventReliability(
                                event.text(),
                                new Estimate(
                                        either.applyAsDouble(event.failure().estimate(), several ? rate.estimate() : 0),
                                        event.failure().lower(),
                                        either.applyAsDouble(
                                                event.failure().upper(),
                                                several ? rate.upper() : Math.min(beyond, rate.upper()))),
                                event.normals(),
                                event.method()))
                        .toList(),
                found.outputs());
    }
}
