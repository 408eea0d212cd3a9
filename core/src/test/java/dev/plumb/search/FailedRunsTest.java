package dev.plumb.search;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Tables;
import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Variable;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import dev.plumb.surrogate.Surrogate;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FailedRunsTest {
    private static final DesignSpace SQUARE = Tables.unitBox(2);
    private static final Goal LEAST = Goal.minimize("y");

    private final Journal journal = Journal.silent();

    private record Learnt(Surrogate surrogate, FailureModel failures) {}

    private static Learnt learn(
            DesignSpace space, int rows, ToDoubleFunction<double[]> mean, ToDoubleFunction<double[]> chance) {
        Runs all = Tables.of(space, List.of("y", "ran"), rows, 1, (x, random) -> new double[] {
            mean.applyAsDouble(x) + 0.005 * Tables.normal(random), random.nextDouble() < chance.applyAsDouble(x) ? 1 : 0
        });
        Runs ran = all.pick(IntStream.range(0, rows)
                .filter(i -> all.values().get(i, 1) == 1)
                .toArray());
        Runs failed = all.pick(IntStream.range(0, rows)
                .filter(i -> all.values().get(i, 1) == 0)
                .toArray());
        return new Learnt(
                Fit.unvalidated(
                        new Runs(
                                space, ran.designs(), List.of("y"), ran.values().columnRange(0, 1)),
                        FitSettings.of(Estimator.RESIDUAL, 1),
                        Fanout.LOCAL,
                        Journal.silent()),
                FailureModel.ofDesigns(space, ran.designs(), failed.designs(), 1));
    }

    private SurrogateSearch search(Learnt learnt, DesignSpace space, Goal goal) {
        return SurrogateSearch.run(
                learnt.surrogate(),
                learnt.failures(),
                space,
                goal,
                new SearchSettings(15, 0.95, 1),
                Fanout.LOCAL,
                journal);
    }

    private static List<double[]> suggestions(SurrogateSearch search) {
        return Arrays.stream(search.next(10))
                .mapToObj(search.contenders().survey().designs()::row)
                .toList();
    }

    private void warnedOf(String part) {
        assertTrue(
                journal.warnings().toString().contains(part), journal.warnings().toString());
    }

    private static double fromBottom(double[] x) {
        return Math.hypot(x[0] - 0.4, x[1] - 0.6);
    }

    private static double bowl(double[] x) {
        return Math.pow(fromBottom(x), 2);
    }

    @Test
    void failuresAtRandomChangeNeitherTheAnswerNorTheSuggestions() {
        Learnt learnt = learn(SQUARE, 100, FailedRunsTest::bowl, x -> 0.6);
        Goal goal = Goal.minimize("y", "y <= 0.1");
        SurrogateSearch search = search(learnt, SQUARE, goal);
        SurrogateSearch unaware = search(new Learnt(learnt.surrogate(), FailureModel.NONE), SQUARE, goal);
        assertArrayEquals(unaware.optimum().design(), search.optimum().design());
        assertEquals(unaware.optimum().objective(), search.optimum().objective());
        assertArrayEquals(suggestions(unaware).toArray(), suggestions(search).toArray());
        assertTrue(search.optimum().feasible());
        assertEquals(0.6, search.chanceOfRunning().orElseThrow(), 0.1);
        assertTrue(unaware.chanceOfRunning().isEmpty());
        assertEquals(List.of(), journal.warnings());
    }

    @Test
    void theAnswerIsAtTheRimOfAPocketThatHoldsTheOptimum() {
        SurrogateSearch search =
                search(learn(SQUARE, 120, FailedRunsTest::bowl, x -> fromBottom(x) > 0.2 ? 1 : 0), SQUARE, LEAST);
        assertEquals(0.225, fromBottom(search.optimum().design()), 0.03);
        suggestions(search).forEach(design -> assertTrue(fromBottom(design) > 0.16));
        warnedOf("failed runs cluster");
    }

    @Test
    void theAnswerComesCloseToABoundaryInTwoOfTenVariables() {
        DesignSpace space = Tables.unitBox(10);
        SurrogateSearch search =
                search(learn(space, 120, x -> -x[3] - x[7], x -> x[3] + x[7] < 1.3 ? 0.85 : 0), space, LEAST);
        assertEquals(1.25, search.optimum().design()[3] + search.optimum().design()[7], 0.06);
        assertEquals(0.8, search.chanceOfRunning().orElseThrow(), 0.12);
        suggestions(search).forEach(design -> assertTrue(design[3] + design[7] < 1.4));
    }

    @Test
    void aCategoryThatMostlyFailsIsPassedOver() {
        DesignSpace space =
                DesignSpace.of(Variable.category("solver", List.of("a", "b", "c")), Variable.between("x", 0, 1));
        SurrogateSearch search =
                search(learn(space, 90, x -> x[0] + Math.pow(x[1] - 0.5, 2), x -> x[0] == 0 ? 0.2 : 1), space, LEAST);
        assertArrayEquals(new double[] {1, 0.5}, search.optimum().design(), 0.05);
        suggestions(search).forEach(design -> assertTrue(design[0] > 0));
    }

    @Test
    void aConstraintIsMetAtALowerChanceRatherThanNotAtAll() {
        DesignSpace space = DesignSpace.of(Variable.oneOf("mode", 0, 1), Variable.between("x", 0, 1));
        SurrogateSearch search = search(
                learn(space, 160, x -> x[1] - 2 * x[0], x -> x[0] == 1 ? 0.7 : 1),
                space,
                Goal.maximize("x", "y <= -1.5"));
        assertTrue(search.optimum().feasible());
        assertArrayEquals(new double[] {1, 0.5}, search.optimum().design(), 0.02);
        warnedOf("met only where runs fail more often");
    }

    @Test
    void aRegionWhereEveryRunFailsIsNeitherFeasibleNorWorthARun() {
        Learnt learnt = learn(SQUARE, 80, x -> -x[0], x -> x[0] < 0.6 ? 1 : 0);
        assertFalse(search(learnt, SQUARE, Goal.minimize("x2", "y <= -0.75"))
                .optimum()
                .feasible());
        warnedOf("cluster where the constraints");

        SurrogateSearch search = search(learnt, SQUARE, Goal.minimize("y", "x1 >= 0.8"));
        assertEquals(0, search.chanceOfRunning().orElseThrow(), 0.05);
        assertEquals(0, search.next(10).length);
        warnedOf("every design within the bounds is likely to fail");
    }

    @Test
    void anAnswerThatHasOnlyEverFailedIsPointedOut() {
        DesignSpace space = DesignSpace.of(Variable.integer("x1", 0, 30));
        Runs all = Tables.of(space, List.of("y"), 60, 1, (x, random) -> new double[] {Math.pow(x[0] - 15, 2)});
        Runs ran = all.pick(IntStream.range(0, 60)
                .filter(i -> all.designs().get(i, 0) != 15)
                .toArray());
        Learnt learnt = new Learnt(
                Fit.unvalidated(ran, FitSettings.of(Estimator.RESIDUAL, 1), Fanout.LOCAL, journal),
                FailureModel.ofDesigns(space, ran.designs(), Matrix.ofRow(15), 1));
        search(learnt, space, Goal.minimize("y", "x1 >= 15", "x1 <= 15"));
        warnedOf("has failed each time");
    }
}
