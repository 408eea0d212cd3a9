package dev.plumb.job;

import dev.plumb.pareto.DirectFront;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Text;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.Solver;
import dev.plumb.search.SolverMethod;
import dev.plumb.search.crossentropy.SamplingPlan;
import dev.plumb.search.crossentropy.WorstCaseSearch;
import dev.plumb.search.goal.RowError;
import dev.plumb.search.learn.LearnSearch;
import dev.plumb.study.Study;
import dev.plumb.study.method.CrossEntropyBlock;
import dev.plumb.study.method.SolverBlocks;
import dev.plumb.study.model.ModelStudy;
import dev.plumb.study.model.TimedModel;

/** Makes the job for a study's method. */
public final class Solve {
    /**
     * A run this long is too costly to search with no budget; heuristic. With random inputs, see {@link
     * SamplingPlan#CHEAP_SECONDS}.
     */
    private static final double SLOW_SECONDS = 0.05;

    private Solve() {}

    /** A dry run does not time the model, so for a class it chooses as if that were cheap. */
    public static Job job(Study study, boolean dry, Journal journal) {
        ModelStudy stated = ModelStudy.of(study).cautious(study);
        Tradeoff tradeoff = stated.tradeoff(study);
        if (tradeoff.several() && new RowError(stated.simulation().random()).exists()) {
            journal.note(
                    "the front is found and measured with the tails of each table or posterior at the wide end of what its rows allow");
            tradeoff.goals().forEach(one -> new RowError(stated.simulation().random()).warnOfLevels(one, journal));
        }
        Goal goal = tradeoff.first();
        SolverMethod method = study.root().choice("method", SolverMethod.AUTO);
        boolean unlimited = !study.root().has("budget");
        boolean scenarios = new Scenarios(stated.simulation().space()).any();
        double slow = stated.simulation().isRandom() || scenarios ? SamplingPlan.CHEAP_SECONDS : SLOW_SECONDS;
        ModelStudy model = unlimited && !dry && method != SolverMethod.LEARN ? timed(stated, slow) : stated;
        Simulation simulation = model.simulation();
        if (method == SolverMethod.AUTO) {
            double seconds = simulation.model().seconds();
            if (unlimited && (model.external() || seconds >= slow)) {
                throw new InputException(
                        (model.external() ? "a command" : "a model that takes " + Text.number(seconds, 2) + " s a run")
                                + " is costly, so solve needs a budget: the number of runs to spend");
            }
            if (tradeoff.several()) {
                return front(study, model, tradeoff, dry, slow, journal);
            }
            SolverMethod.Choice choice = study.root().has("data") && !unlimited
                    ? new SolverMethod.Choice(SolverMethod.LEARN, "only it can start from a table of runs")
                    : !unlimited
                                    && LearnSearch.needsEmulator(simulation)
                                    && (scenarios || SolverBlocks.budget(study) <= DirectFront.FEWEST_RUNS)
                            ? new SolverMethod.Choice(
                                    SolverMethod.LEARN,
                                    "it spends a budget on the cases, interval values and levels that matter")
                            : SolverMethod.choose(simulation, goal, SolverBlocks.budget(study));
            method = choice.method();
            journal.note("method " + method.text() + ": " + choice.reason());
        }
        if (tradeoff.several() && method != SolverMethod.LEARN) {
            throw new InputException(
                    "the method " + method.text() + " cannot handle several objectives; auto can, and so can learn");
        }
        method.require(simulation, goal);
        if (method == SolverMethod.LEARN) {
            return new LearnJob(study, model, tradeoff, journal);
        }
        if (scenarios && (!unlimited || model.external())) {
            throw new InputException(
                    "with load cases or intervals the method " + method.text() + " cannot keep to a budget; learn can");
        }
        // Cross-entropy times a model on its own runs. The gradient methods need its time before they start.
        ModelStudy ready = atLastLevel(
                method == SolverMethod.CROSS_ENTROPY || dry ? model : timed(model, Double.POSITIVE_INFINITY), journal);
        return new DirectJob(study, ready, goal, method.text(), solver(method, study, ready, goal));
    }

    /** A front is learnt if runs are few or costly, and is otherwise searched for directly. */
    private static Job front(
            Study study, ModelStudy model, Tradeoff tradeoff, boolean dry, double slow, Journal journal) {
        long budget = SolverBlocks.budget(study);
        boolean few =
                budget < (model.simulation().isRandom() ? DirectFront.FEWEST_RANDOM_RUNS : DirectFront.FEWEST_RUNS)
                        || ((study.root().has("data")
                                        || new Scenarios(model.simulation().space()).any())
                                && budget < Long.MAX_VALUE);
        ModelStudy ready = few || dry ? model : timed(model, slow);
        if (few || ready.external() || ready.simulation().model().seconds() >= slow) {
            journal.note("method learn: the runs are too few or too costly to search the model directly");
            return new LearnJob(study, ready, tradeoff, journal);
        }
        journal.note("method evolution: the model is cheap, and there are several objectives");
        return DirectFrontJob.of(study, atLastLevel(ready, journal), tradeoff);
    }

    /** For a method that runs the model directly. */
    static ModelStudy atLastLevel(ModelStudy model, Journal journal) {
        if (!Fidelity.of(model.simulation().space()).several()) {
            return model;
        }
        journal.note(
                "every run is made at the last level; the coarser ones serve only an emulator, which needs a small budget");
        return model.atLastLevel();
    }

    /** The study with its model timed, unless that states its own time. */
    static ModelStudy timed(ModelStudy study, double slow) {
        Simulation stated = study.simulation();
        return Double.isNaN(stated.model().seconds()) ? study.with(TimedModel.of(stated, slow)) : study;
    }

    private static Solver solver(SolverMethod method, Study study, ModelStudy model, Goal goal) {
        Simulation simulation = model.simulation();
        return switch (method) {
            case SPHERICAL_RADIAL -> SolverBlocks.sphericalRadial(study, simulation);
            case SAMPLE_AVERAGE -> SolverBlocks.sampleAverage(study, simulation);
            case ARROW_HURWICZ -> SolverBlocks.arrowHurwicz(study, simulation);
            default ->
                new Scenarios(simulation.space()).any()
                        ? new WorstCaseSearch(
                                simulation.isRandom()
                                        ? study.root().integer("check", WorstCaseSearch.CHECK)
                                        : WorstCaseSearch.CHECK,
                                study.root().number("confidence", SearchSettings.DEFAULT_CONFIDENCE),
                                study.seed())
                        : CrossEntropyBlock.read(study, model, goal);
        };
    }
}
