package dev.plumb.problem;

import dev.plumb.numeric.Internal;
import dev.plumb.problem.expression.Dependence;
import dev.plumb.problem.expression.Formula;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What to optimise, and subject to what. */
public record Goal(Statistic objective, boolean maximize, List<Constraint> constraints) implements Serializable {
    public Goal {
        constraints = List.copyOf(constraints);
    }

    public static Goal minimize(String objective, String... constraints) {
        return new Goal(
                Statistic.parse(objective),
                false,
                Arrays.stream(constraints).map(Constraint::parse).toList());
    }

    public static Goal maximize(String objective, String... constraints) {
        return new Goal(
                Statistic.parse(objective),
                true,
                Arrays.stream(constraints).map(Constraint::parse).toList());
    }

    /** The factor that makes the objective one to minimise. */
    public int sign() {
        return maximize ? -1 : 1;
    }

    /** The objective, then the statistic of each constraint. */
    public List<Statistic> statistics() {
        return Stream.concat(Stream.of(objective), constraints.stream().map(Constraint::statistic))
                .toList();
    }

    /** Every name mentioned, once. */
    public List<String> names() {
        return statistics().stream()
                .flatMap(statistic -> statistic.names().stream())
                .distinct()
                .toList();
    }

    /** Refuses a probability, quantile, cvar or sd of a design variable, and a response whose statistic is unclear. */
    public void requireRandomWhereNeeded(List<String> designVariables) {
        for (Statistic statistic : Statistic.parts(statistics())) {
            if (statistic.kind() != Statistic.Kind.MEAN
                    && statistic.names().stream()
                            .anyMatch(name ->
                                    Quantities.formulaOf(name, designVariables).isPresent())) {
                throw new InputException(Text.quote(statistic.text())
                        + " names a design variable, which is not random; constrain that variable on its own");
            }
        }
        for (Statistic statistic : statistics()) {
            if (statistic.kind() == Statistic.Kind.FORMULA
                    && !Formula.of(statistic.name())
                            .dependenceOn(name -> statistic.termIndex(name) < 0 && !designVariables.contains(name))
                            .atMost(Dependence.AFFINE)) {
                throw new InputException(
                        "in " + Text.quote(statistic.text())
                                + ", a response stands outside every statistic; put mean(...) round it, or round the part that is to be averaged");
            }
        }
    }

    /** The same goal with each name replaced. */
    public Goal renamed(UnaryOperator<String> rename) {
        return new Goal(
                objective.renamed(rename),
                maximize,
                constraints.stream()
                        .map(c -> new Constraint(c.text(), c.statistic().renamed(rename), c.relation(), c.bound()))
                        .toList());
    }

    /** The space that the goal's constraints on design variables leave. */
    @Internal
    public DesignSpace narrow(DesignSpace space) {
        return narrow(space, constraints);
    }

    /**
     * A constraint on one design variable is a bound, unless it leaves nothing; then it stays a violated constraint.
     * One on a formula of design variables becomes the space's own.
     */
    @Internal
    public static DesignSpace narrow(DesignSpace space, List<Constraint> constraints) {
        List<Variable> variables = new ArrayList<>(space.variables());
        for (Constraint constraint : constraints) {
            int k = space.chosen().names().indexOf(constraint.statistic().name());
            if (k >= 0 && constraint.statistic().kind() == Statistic.Kind.MEAN) {
                int sign = constraint.isEquality() ? 0 : constraint.relation().sign();
                variables
                        .get(k)
                        .within(
                                sign > 0 ? Double.NEGATIVE_INFINITY : constraint.bound(),
                                sign < 0 ? Double.POSITIVE_INFINITY : constraint.bound())
                        .ifPresent(variable -> variables.set(k, variable));
            }
        }
        return space.with(variables)
                .subjectTo(constraints.stream()
                        .filter(constraint -> constraint.statistic().kind() == Statistic.Kind.MEAN
                                && !constraint.statistic().written().isEmpty()
                                && !space.names()
                                        .contains(constraint.statistic().name())
                                && Quantities.formulaOf(
                                                constraint.statistic().name(),
                                                space.chosen().names())
                                        .isPresent())
                        .toList());
    }

    /** For the objective and then each constraint: 1 if a larger value is worse, -1 if a smaller one is. */
    @Internal
    public int[] worseSides() {
        return IntStream.concat(
                        IntStream.of(sign()),
                        constraints.stream()
                                .mapToInt(constraint -> constraint.isEquality()
                                                && constraint.statistic().isProbability()
                                        ? -1
                                        : constraint.relation().sign()))
                .toArray();
    }
}
