package dev.plumb.search.learn;

import dev.plumb.active.ActiveLearning;
import dev.plumb.active.NextRunRule;
import dev.plumb.emulator.EmulatorFitter;
import dev.plumb.emulator.InputSpace;
import dev.plumb.experiment.SpaceFillingPlan;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.search.EmulatedSearch;
import dev.plumb.search.LearningLoop;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.SurrogateSearch;
import dev.plumb.search.emulated.EmulatedAnswer;
import dev.plumb.search.emulated.OptimisticAcquisition;
import dev.plumb.search.predicted.ChanceOfRunning;
import dev.plumb.surrogate.EmulatorChoice;
import dev.plumb.surrogate.EmulatorSurrogate;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One use of the method learn: the runs, the final fit and search, and the fresh runs that check the answer. */
public final class LearnSearch {
    /** The most runs that an emulator steers; heuristic. */
    public static final int MAX_STEERED = 400;

    /**
     * Check runs that miss the emulator by this many standard errors send a study that stopped early back to learning;
     * heuristic.
     */
    private static final double REFUTED = 3;

    private final LearningLoop loop;
    private final Campaign campaign;
    private final Goal goal;
    private final FitSettings fitting;
    private final SearchSettings searching;
    private final Fanout fanout;
    private final Journal journal;
    private final Simulation simulation;
    private final DesignSpace space;
    private final ImprovementRule plain;
    private final List<Run> runs = new ArrayList<>();

    public LearnSearch(
            LearningLoop loop,
            Campaign campaign,
            Goal goal,
            FitSettings fitting,
            SearchSettings searching,
            Fanout fanout,
            Journal journal) {
        this.loop = loop;
        this.campaign = campaign;
        this.goal = goal;
        this.fitting = fitting;
        this.searching = searching;
        this.fanout = fanout;
        this.journal = journal;
        this.simulation = campaign.simulation();
        this.space = simulation.spaceWithin(goal.constraints());
        this.plain =
                new ImprovementRule(simulation, goal, fitting, searching, fanout, new LearningCurve(campaign, goal));
        simulation.deriving(goal.statistics());
    }

    /** Whether a study begins with an emulator. With auto it does unless all its randomness is hidden behind seeds. */
    public static boolean emulates(Simulation simulation, Estimator estimator) {
        return estimator == Estimator.EMULATOR
                || (estimator == Estimator.AUTO
                        && (!simulation.isRandom() || InputSpace.of(simulation).visible().length > 0));
    }

    /** The inputs of the first runs. */
    public static Matrix plan(Simulation simulation, DesignSpace space, int count, long seed) {
        return simulation.inputs(
                SpaceFillingPlan.SOBOL.designs(space, count, seed),
                simulation.random().common(count, new Gaussians(seed, "learn", 0)));
    }

    public LearningLoop.Outcome run() {
        runs.addAll(campaign.adoptEarlier());
        int earlier = runs.size();
        campaign.expect(loop.budget());
        Matrix plan = campaign.asWritten(plan(simulation, space, loop.initial(), searching.seed()));
        Set<List<Double>> made = runs.stream()
                .map(run -> Vectors.key(Arrays.copyOf(run.row(), plan.columns())))
                .collect(Collectors.toSet());
        long wanted = Math.min(
                loop.initial() - runs.stream().filter(run -> !run.failed()).count(),
                loop.budget() - loop.check() - earlier);
        int[] rows = IntStream.range(0, plan.rows())
                .filter(i -> !made.contains(Vectors.key(plan.row(i))))
                .limit(Math.max(0, wanted))
                .toArray();
        runs.addAll(journal.time("runs", () -> campaign.runOrAdopt(plan.pickRows(rows))));
        campaign.riskFailures();
        if (emulates(simulation, fitting.estimator())) {
            return emulated(new EmulatorRule(plain, space, loop.budget() - loop.check(), runs.subList(0, earlier)));
        }
        extend(plain, loop.budget() - loop.check(), loop.batch());
        return predicted(Fit.learn(plain.table(runs), fitting, fanout, journal));
    }

    private void extend(NextRunRule rule, int total, int batch) {
        new ActiveLearning(total, batch).extend(runs, campaign, rule, journal);
    }

    private Optional<OptimisticAcquisition> steering(EmulatorRule rule) {
        return journal.time("steering", () -> rule.steering(runs));
    }

    /** Halfway, a study whose scatter the emulator cannot explain passes to the estimators that take it for noise. */
    private LearningLoop.Outcome emulated(EmulatorRule rule) {
        int total = loop.budget() - loop.check();
        extend(rule, Math.min(MAX_STEERED, Math.min(total, loop.budget() / 2)), loop.batch());
        boolean means =
                Statistic.parts(goal.statistics()).stream().allMatch(part -> part.kind() == Statistic.Kind.MEAN);
        if (fitting.estimator() == Estimator.AUTO
                && !rule.settled()
                && rule.natural(runs).isPresent()
                && steering(rule)
                        .filter(steering -> EmulatorRule.explains(steering) || (means && total <= MAX_STEERED))
                        .isEmpty()) {
            extend(
                    plain,
                    total,
                    Math.max(loop.batch(), LearningLoop.of(loop.budget(), true).batch()));
        }
        while (true) {
            extend(rule, Math.min(MAX_STEERED, total), loop.batch());
            Optional<OptimisticAcquisition> steering = steering(rule);
            Optional<Runs> natural = rule.natural(runs).map(plain::table);
            Fit fit = steering.filter(found -> rule.learner().table(runs).size() >= Runs.FEWEST)
                    .map(found -> EmulatorChoice.choose(
                            surrogate(rule, found),
                            found.answer(),
                            natural,
                            goal.statistics(),
                            fitting,
                            fanout,
                            journal))
                    .orElseGet(() -> Fit.learn(plain.table(runs), fitting, fanout, journal));
            if (!(fit.surrogate() instanceof EmulatorSurrogate)) {
                return predicted(fit);
            }
            Optional<LearningLoop.Outcome> outcome = checked(rule, steering.orElseThrow(), fit);
            if (outcome.isPresent()) {
                return outcome.get();
            }
        }
    }

    private EmulatorSurrogate surrogate(EmulatorRule rule, OptimisticAcquisition steering) {
        return new EmulatorSurrogate(
                rule.learner().table(runs), steering.emulator(), fitting.assumptions(), new double[0]);
    }

    /** The check gets what earlier studies have left of the budget, if that is less than its own share. */
    private int checkRuns() {
        return Math.max(0, Math.min(loop.check(), loop.budget() - runs.size()));
    }

    private Matrix repeated(double[] design) {
        return plain.withDraws(Matrix.of(checkRuns(), space.size(), (i, k) -> design[k]), runs.size());
    }

    private LearningLoop.Outcome predicted(Fit fit) {
        SurrogateSearch search = SurrogateSearch.run(
                fit.surrogate(),
                ChanceOfRunning.learn(simulation, runs, searching.seed()),
                space,
                goal,
                searching,
                fanout,
                journal);
        List<Run> checks = journal.time(
                "runs", () -> campaign.run(repeated(search.optimum().design())));
        FreshRuns fresh = new FreshRuns(campaign, goal, searching, journal);
        Optimum checked =
                fresh.judge(search.optimum().design(), checks, runs.subList(0, Math.min(runs.size(), loop.initial())));
        fresh.compare(search.optimum(), checked);
        runs.addAll(checks);
        return new LearningLoop.Outcome(
                List.copyOf(runs),
                fit,
                search,
                checked,
                checks.size(),
                false,
                plain.watcher().history());
    }

    /**
     * Tests the emulator's answer, and lets it learn from the tests. Empty if they refute it and there are runs left.
     */
    private Optional<LearningLoop.Outcome> checked(EmulatorRule rule, OptimisticAcquisition before, Fit chosen) {
        EmulatedAnswer first = new EmulatedAnswer(before, goal, searching, fanout);
        Optimum claimed = journal.time("refinement", first::find);
        double[] design = claimed.design();
        boolean tests = before.hasTail() && InputSpace.of(simulation).visible().length > 0;
        Matrix inputs = tests
                ? rule.learner()
                        .withFreshSeeds(
                                journal.time("steering", () -> before.checks(design, checkRuns())), repeated(design))
                : repeated(design);
        List<Run> checks = journal.time("runs", () -> campaign.run(inputs));
        runs.addAll(checks);
        rule.chose(tests ? checks : List.of());
        OptimisticAcquisition after = steering(rule).orElse(before);
        boolean refuted = (!checks.isEmpty() && rule.learner().surprise() > REFUTED)
                || checks.stream().anyMatch(Run::failed);
        if (refuted && !rule.settled() && runs.size() + loop.check() < Math.min(MAX_STEERED, loop.budget())) {
            return Optional.empty();
        }
        FreshRuns fresh = new FreshRuns(campaign, goal, searching, journal);
        Runs seen = rule.learner().table(checks);
        Optimum checked = InputSpace.of(simulation).visible().length > 0
                        && seen.size() > 1
                        && (tests || seen.size() == checks.size())
                ? unlessRefuted(first.measure(
                        before.emulator().corrected(rule.learner().inputs(checks, false), seen.values()), design))
                : fresh.judge(design, checks, runs.subList(0, Math.min(runs.size(), loop.initial())));
        EmulatedAnswer last = new EmulatedAnswer(after, goal, searching, fanout);
        Optimum again = journal.time("refinement", () -> last.measure(after.emulator(), design));
        Optimum optimum = again.feasible() && checks.stream().noneMatch(Run::failed)
                ? again
                : journal.time("refinement", last::find);
        if (Arrays.equals(optimum.design(), design)) {
            fresh.compare(optimum, checked);
        }
        report(rule, refuted && seen.size() == checks.size(), !Arrays.equals(optimum.design(), design));
        EmulatorSurrogate surrogate =
                runs.size() > EmulatorFitter.MAX_RUNS ? (EmulatorSurrogate) chosen.surrogate() : surrogate(rule, after);

        return Optional.of(new LearningLoop.Outcome(
                List.copyOf(runs),
                new Fit(surrogate, chosen.validations(), chosen.reason()),
                new EmulatedSearch(surrogate, rule.running(runs), space, goal, searching, fanout, journal)
                        .around(
                                new ScatteredFailures(goal, searching.confidence(), journal)
                                        .counted(optimum, rule, runs, checks),
                                after),
                checked,
                checks.size(),
                tests,
                plain.watcher().history()));
    }

    private static Optimum unlessRefuted(Optimum optimum) {
        return new Optimum(
                optimum.design(),
                optimum.objective(),
                optimum.constraints().stream()
                        .map(one -> new Optimum.Verdict(
                                one.constraint(), one.value(), one.status() != Optimum.Status.VIOLATED, one.status()))
                        .toList());
    }

    private void report(EmulatorRule rule, boolean surprised, boolean moved) {
        if (surprised) {
            journal.warn("the check runs missed the emulator by "
                    + Text.number(rule.learner().surprise(), 2)
                    + " standard errors; its intervals are widened for that, but more runs would be safer");
        }
        if (moved) {
            journal.note("the design was moved after the check runs, to allow for what they showed");
        }
        if (runs.size() < loop.budget()) {
            journal.note((runs.size() < MAX_STEERED
                            ? "more runs would not change the answer"
                            : "the emulator steers at most " + MAX_STEERED + " runs")
                    + ", so " + (loop.budget() - runs.size()) + " of the budget are left");
        }
    }
}
