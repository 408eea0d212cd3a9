package dev.plumb.surrogate;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Standardizer;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.problem.expression.Formula;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * The mean of a formula of responses, such as abs(thickness - 50), from the responses' own predictions. The formula is
 * averaged over the runs' standardised residuals, placed at each response's predicted mean and sd. That is repeated
 * with those predictions disturbed by their errors; the repeats' mean is the estimate, and their spread is its error.
 *
 * @param residuals a row for each of some runs, and a column for each name in the formula; zero for a design variable
 */
record PropagatedMean(Runs runs, Formula formula, Matrix residuals) {
    /** The most runs whose residuals are used; heuristic. */
    private static final int MAX_RESIDUALS = 64;

    /** They are taken, evenly by rank, from at most this many; heuristic. */
    private static final int MAX_RUNS = 1024;

    /** Repeats with disturbed predictions; heuristic. */
    private static final int REPEATS = 16;

    /** Residuals by surrogate and formula, since a search asks for the same ones many times. */
    private static final Map<Surrogate, Map<String, Matrix>> KNOWN = Collections.synchronizedMap(new WeakHashMap<>());

    /** The statistics of the responses that it is made from. */
    static List<Statistic> needs(Formula formula, Runs runs) {
        return formula.names().stream()
                .filter(runs.responses()::contains)
                .flatMap(name -> Stream.of(Statistic.mean(name), Statistic.sd(name)))
                .toList();
    }

    static PropagatedMean of(Surrogate surrogate, Formula formula) {
        return new PropagatedMean(
                surrogate.runs(),
                formula,
                KNOWN.computeIfAbsent(surrogate, key -> new ConcurrentHashMap<>())
                        .computeIfAbsent(formula.text(), key -> residuals(surrogate, formula)));
    }

    private static Matrix residuals(Surrogate surrogate, Formula formula) {
        Runs runs = surrogate.runs();
        int[] complete = IntStream.range(0, runs.size())
                .filter(i -> formula.names().stream()
                        .filter(runs.responses()::contains)
                        .noneMatch(name -> Double.isNaN(runs.values().get(i, runs.column(name)))))
                .toArray();
        InputException.require(
                complete.length >= Runs.FEWEST_MEASURED,
                "the number of runs that measured all of " + Text.quote(formula.text()),
                "at least " + Runs.FEWEST_MEASURED,
                complete.length);
        Runs some = runs.pick(complete)
                .pick(RandomStreams.subset(complete.length, MAX_RUNS, RandomStreams.of(0, "propagation", 0)));
        List<Statistic> needed = needs(formula, some);
        List<Figures> predicted = surrogate.estimate(some.designs(), needed, Fanout.LOCAL);
        Matrix all = Matrix.of(some.size(), formula.names().size(), (i, k) -> {
            String name = formula.names().get(k);
            int mean = needed.indexOf(Statistic.mean(name));
            double sd = mean < 0 ? 0 : predicted.get(mean + 1).value()[i];
            return sd > 0
                    ? (some.values().get(i, some.column(name))
                                    - predicted.get(mean).value()[i])
                            / sd
                    : 0;
        });
        int[] order =
                Vectors.order(all.column(formula.names().indexOf(needed.get(0).name())));
        int count = Math.min(MAX_RESIDUALS, order.length);
        Matrix kept = all.pickRows(IntStream.range(0, count)
                .map(i -> order[(int) ((i + 0.5) * order.length / count)])
                .toArray());
        return Standardizer.of(kept).apply(kept);
    }

    Figures at(Matrix designs, Function<Statistic, Figures> predicted) {
        List<String> names = formula.names();
        Matrix shifts = shifts(2 * names.size());
        int[] variables = names.stream().mapToInt(runs.space().names()::indexOf).toArray();
        Figures none = new Figures(new double[designs.rows()], new double[designs.rows()], false);
        List<Figures> means = IntStream.range(0, variables.length)
                .mapToObj(k -> variables[k] < 0
                        ? predicted.apply(Statistic.mean(names.get(k)))
                        : new Figures(designs.column(variables[k]), none.error(), false))
                .toList();
        List<Figures> sds = IntStream.range(0, variables.length)
                .mapToObj(k -> variables[k] < 0 ? predicted.apply(Statistic.sd(names.get(k))) : none)
                .toList();
        Figures figures = new Figures(new double[designs.rows()], new double[designs.rows()], false);
        for (int i = 0; i < designs.rows(); i++) {
            int design = i;
            double[] repeats = Vectors.of(
                    REPEATS,
                    r -> average(
                            Vectors.of(variables.length, k -> means.get(k).bound(design, shifts.get(r, 2 * k))),
                            Vectors.of(
                                    variables.length,
                                    k -> Math.max(0, sds.get(k).bound(design, shifts.get(r, 2 * k + 1))))));
            figures.value()[i] = Vectors.mean(repeats);
            figures.error()[i] = Vectors.max(repeats) == Vectors.min(repeats) ? 0 : Vectors.sd(repeats);
        }
        return figures;
    }

    /** Standard normals for each repeat, in opposite pairs, with evenly spaced quantiles in every column. */
    private static Matrix shifts(int columns) {
        UniformRandomProvider random = RandomStreams.of(0, "propagation", 1);
        Matrix half = Matrix.ofColumns(
                Stream.generate(() -> Arrays.stream(RandomStreams.shuffled(REPEATS / 2, random))
                                .mapToDouble(rank ->
                                        (random.nextBoolean() ? 1 : -1) * Normal.quantile((rank + 0.5) / REPEATS))
                                .toArray())
                        .limit(columns)
                        .toList(),
                REPEATS / 2);
        Matrix all = Matrix.stack(List.of(half, half.scaled(-1)));
        return Standardizer.of(all).apply(all);
    }

    private double average(double[] means, double[] sds) {
        double[] inputs = new double[means.length];
        double[] result = new double[1];
        double sum = 0;
        for (int j = 0; j < residuals.rows(); j++) {
            for (int k = 0; k < inputs.length; k++) {
                inputs[k] = means[k] + sds[k] * residuals.get(j, k);
            }
            formula.evaluate(inputs, result);
            sum += result[0];
        }
        return sum / residuals.rows();
    }
}
