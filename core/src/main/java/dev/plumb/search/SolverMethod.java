package dev.plumb.search;

import dev.plumb.emulator.InputSpace;
import dev.plumb.problem.CurveModel;
import dev.plumb.problem.DesignDependent;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Relation;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.search.arrowhurwicz.ArrowHurwiczSearch;
import dev.plumb.search.crossentropy.Resolution;
import dev.plumb.search.crossentropy.SamplingPlan;
import dev.plumb.search.gradient.SampleAverageProblem;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The solvers for a model, and which suits what. */
public enum SolverMethod {
    AUTO,
    LEARN,
    CROSS_ENTROPY,
    SAMPLE_AVERAGE,
    SPHERICAL_RADIAL,
    ARROW_HURWICZ;

    /** A budget of up to this many runs goes to the method learn; heuristic. */
    private static final int FEW_RUNS = 2000;

    /**
     * Up to this budget, learn also takes a level that it resolves in few runs and a direct search does not;
     * heuristic.
     */
    private static final int MOST_LEARNED = 20_000;

    /** An emulator takes a level that a direct search cannot resolve, with up to this many random inputs; heuristic. */
    private static final int MOST_EMULATED_INPUTS = 20;

    /** With more random inputs than this, Arrow-Hurwicz is preferred to spherical-radial; heuristic. */
    private static final int MANY_INPUTS = 100;

    /** With no random inputs, a budget above this for each free variable allows a direct search; heuristic. */
    private static final long FEW_RUNS_PER_VARIABLE = 200L;

    /** A run this long is too costly for the gradient methods; heuristic. */
    private static final double COSTLY_SECONDS = 0.1;

    /** Runs that spherical-radial needs for each probability, in a rough descent of some thirty steps; heuristic. */
    private static final double RAY_BUDGET = 1e6;

    /** A method and the reason for it, in one line. */
    public record Choice(SolverMethod method, String reason) {}

    public String text() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /**
     * What {@link #AUTO} stands for. The budget is Long.MAX_VALUE if there is none. Refuses one that cannot resolve the
     * goal's levels.
     */
    public static Choice choose(Simulation given, Goal goal, long budget) {
        Simulation simulation = given.deriving(goal.statistics());
        boolean random = simulation.isRandom();
        if (budget
                <= (random
                        ? FEW_RUNS
                        : Math.min(
                                FEW_RUNS,
                                FEW_RUNS_PER_VARIABLE * simulation.space().free().length))) {
            return new Choice(LEARN, "a budget of " + budget + " runs is too small to search the model directly");
        }
        if (!random) {
            return new Choice(CROSS_ENTROPY, "the model has no random inputs, so a global search is affordable");
        }
        if (budget != Long.MAX_VALUE) {
            return within(budget, simulation, goal);
        }
        Optional<String> obstacle = SAMPLE_AVERAGE.obstacle(simulation, goal);
        if (obstacle.isPresent()) {
            return new Choice(CROSS_ENTROPY, "the gradient methods cannot handle " + obstacle.get());
        }
        if (goal.statistics().stream().anyMatch(Statistic::isProbability)) {
            if (!goal.constraints().stream().allMatch(SampleAverageProblem::isResolvable)) {
                return new Choice(CROSS_ENTROPY, "the gradient methods cannot handle a probability's bound at 0 or 1");
            }
            // The first modes of a field hold most of its variance, which suits rays.
            if (simulation.random().size() > MANY_INPUTS
                    && CurveModel.of(simulation.model())
                            .map(CurveModel::fields)
                            .orElse(List.of())
                            .isEmpty()
                    && Resolution.rarest(simulation, goal, false) >= ArrowHurwiczSearch.LEAST_TAIL
                    && ARROW_HURWICZ.obstacle(simulation, goal).isEmpty()) {
                return new Choice(
                        ARROW_HURWICZ,
                        "with over " + MANY_INPUTS + " random inputs, rays gain little on single samples");
            }
            return new Choice(
                    SPHERICAL_RADIAL,
                    "the model is cheap and the study has a probability, which rays estimate smoothly");
        }
        return hasRandomConstraint(simulation, goal)
                ? new Choice(ARROW_HURWICZ, "the model is cheap and the constraints are expectations")
                : new Choice(SAMPLE_AVERAGE, "the model is cheap and only the objective is random");
    }

    /** The direct method for a random model with a budget. */
    private static Choice within(long budget, Simulation simulation, Goal goal) {
        double tail = Resolution.rarest(simulation, goal, false);
        long probabilities =
                goal.statistics().stream().filter(Statistic::isProbability).count();
        double forRays = SPHERICAL_RADIAL.obstacle(simulation, goal).isEmpty() && probabilities > 0
                ? RAY_BUDGET * (double) probabilities
                : Double.POSITIVE_INFINITY;
        double forDraws = Resolution.budget(
                tail,
                CrossEntropySettings.defaults(simulation.space().free().length).samples());
        int even = SamplingPlan.evenDraws(budget, simulation.model().seconds() >= COSTLY_SECONDS);
        String chance = "a chance of " + Text.number(tail, 3);
        if (even < Resolution.draws(tail, Resolution.AMPLE_HITS) && budget >= forRays) {
            return new Choice(SPHERICAL_RADIAL, "rays resolve " + chance + " in fewer runs than plain draws do");
        }
        if (even < Resolution.draws(tail, Resolution.LEAST_HITS) && budget < forDraws) {
            if (InputSpace.of(simulation).visible().length
                            == simulation.random().size()
                    && simulation.random().size() <= MOST_EMULATED_INPUTS) {
                return new Choice(
                        LEARN,
                        "a direct search cannot resolve " + chance + " in " + budget + " runs, and an emulator can");
            }
            if (budget <= MOST_LEARNED && FEW_RUNS >= Resolution.draws(tail, Resolution.AMPLE_HITS)) {
                return new Choice(LEARN, "a direct search cannot resolve " + chance + " in " + budget + " runs");
            }
            throw new InputException("a budget of " + budget + " runs cannot resolve " + chance
                    + " by searching the model directly; that takes a budget of at least "
                    + (long) Math.min(forRays, forDraws));
        }
        return new Choice(
                CROSS_ENTROPY, "the budget is large enough for a direct search, and this one spends it evenly");
    }

    public static boolean hasRandomConstraint(Simulation simulation, Goal goal) {
        return goal.constraints().stream()
                .flatMap(constraint -> constraint.statistic().names().stream())
                .anyMatch(simulation.deriving(goal.statistics())::varies);
    }

    /** Refuses a study that this method cannot handle, and names one that can. */
    public void require(Simulation given, Goal goal) {
        Simulation simulation = given.deriving(goal.statistics());
        obstacle(simulation, goal).ifPresent(what -> {
            SolverMethod other = this == ARROW_HURWICZ
                            && SPHERICAL_RADIAL.obstacle(simulation, goal).isEmpty()
                    ? SPHERICAL_RADIAL
                    : CROSS_ENTROPY;
            throw new InputException("the method " + text() + " cannot handle " + what + "; " + other.text() + " can"
                    + (other == CROSS_ENTROPY ? ", and so can learn" : ""));
        });
    }

    private Optional<String> obstacle(Simulation simulation, Goal goal) {
        if (compareTo(CROSS_ENTROPY) <= 0) {
            return Optional.empty();
        }
        List<String> found = new ArrayList<>();
        if (simulation.model().seconds() >= COSTLY_SECONDS) {
            found.add("a model as costly as a command");
        }
        if (new Scenarios(simulation.space()).any()) {
            found.add("load cases or intervals");
        }
        if (!simulation.isRandom()) {
            found.add("a model with no random inputs");
        }
        if (simulation.space().free().length == 0) {
            found.add("a study with no free variable");
        }
        simulation.space().variables().stream()
                .filter(variable -> variable.isChosen() && variable.discrete() && !variable.fixed())
                .forEach(variable -> found.add("the discrete variable " + Text.quote(variable.name())));
        if (simulation.random().laws().stream().anyMatch(law -> law instanceof DesignDependent && !law.continuous())) {
            found.add("a discrete random input that depends on the design");
        }
        for (Statistic statistic : goal.statistics()) {
            boolean supported = statistic.isProbability()
                    ? statistic.event().parts().stream().noneMatch(part -> part.relation() == Relation.EQUAL)
                    : statistic.kind() == Statistic.Kind.MEAN;
            if (!supported) {
                found.add(statistic.text());
            }
            if (statistic.isProbability() && !simulation.random().continuous()) {
                found.add("a probability over discrete, resampled or seeded inputs");
            }
        }
        if (this == ARROW_HURWICZ && goal.objective().isProbability()) {
            found.add("a probability as the objective");
        }
        return found.stream().findFirst();
    }
}
