package dev.plumb.analysis;

import dev.plumb.emulator.InputSpace;
import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.EmpiricalQuantiles;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.Variable;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The distribution of all that a run is given, as a function of independent standard normals: first those of the
 * random inputs, then one for each design variable that varies.
 *
 * @param design the values of the variables that do not vary
 * @param varied the laws of those that do
 * @param allowed where the designs are kept
 */
public record InputLaw(InputSpace space, double[] design, RandomInputs varied, DesignSpace allowed)
        implements Serializable {
    /** A column is not evenly spread if Kolmogorov's statistic exceeds this, which chance does once in a thousand. */
    private static final double UNEVEN = 1.95;
    /** A correlation is kept if it is this many standard errors from zero; heuristic. */
    private static final double CORRELATED = 4;
    /** Correlations are shrunk by this factor until they agree with one another; heuristic. */
    private static final double SHRINKING = 0.98;
    /** The most rows that are consulted; heuristic. */
    private static final int MAX_ROWS = 5000;

    /** At one design. */
    public static InputLaw at(InputSpace space, double[] design) {
        return new InputLaw(space, design, RandomInputs.NONE, space.design().chosen());
    }

    /** At one design of a space, with any cases and intervals spread evenly. */
    public static InputLaw across(InputSpace space, DesignSpace whole, double[] design) {
        if (!new Scenarios(whole).any()) {
            return at(space, design);
        }
        InputLaw spread = even(
                space,
                new DesignSpace(IntStream.range(0, whole.size())
                        .mapToObj(k -> whole.get(k).isChosen()
                                ? Variable.between(whole.get(k).name(), design[k], design[k])
                                : whole.get(k))
                        .toList()));
        return new InputLaw(space, design, spread.varied, spread.allowed);
    }

    /** With each free variable spread evenly over what a space allows, at its last level. */
    public static InputLaw even(InputSpace space, DesignSpace levels) {
        DesignSpace allowed = Fidelity.of(levels).atLastLevel(levels);
        RandomInputs.Builder varied = RandomInputs.builder();
        Arrays.stream(allowed.free())
                .mapToObj(allowed::get)
                .forEach(variable -> varied.add(variable.name(), even(variable)));
        return new InputLaw(space, allowed.start(), varied.build(), allowed);
    }

    private static Distribution even(Variable variable) {
        return z -> variable.fromUnit(Normal.cdf(z));
    }

    /** With the free variables spread as they are in a table: evenly and independently, unless its rows show otherwise. */
    public static InputLaw like(InputSpace space, DesignSpace levels, Matrix designs) {
        DesignSpace allowed = Fidelity.of(levels).atLastLevel(levels);
        Matrix rows =
                designs.pickRows(RandomStreams.subset(designs.rows(), MAX_ROWS, RandomStreams.of(0, "input law", 0)));
        int[] free = allowed.free();
        List<Distribution> laws = Arrays.stream(free)
                .mapToObj(k -> marginal(allowed.get(k), rows.column(k)))
                .toList();
        Matrix covariance = Matrix.ofColumns(
                        Arrays.stream(free)
                                .mapToObj(k -> EmpiricalQuantiles.scores(rows.column(k)))
                                .toList(),
                        rows.rows())
                .covariance();
        Matrix found = Matrix.of(
                free.length,
                free.length,
                (i, j) -> covariance.get(i, j) / Math.sqrt(covariance.get(i, i) * covariance.get(j, j)));
        Matrix mixing = DoubleStream.iterate(1, factor -> factor * SHRINKING)
                .mapToObj(factor -> Cholesky.of(Matrix.of(
                        free.length,
                        free.length,
                        (i, j) -> i == j
                                ? 1
                                : Math.abs(found.get(i, j)) * Math.sqrt(rows.rows()) > CORRELATED
                                        ? factor * found.get(i, j)
                                        : 0)))
                .filter(Optional::isPresent)
                .findFirst()
                .flatMap(one -> one)
                .orElseThrow()
                .lower();
        return new InputLaw(
                space,
                allowed.start(),
                new RandomInputs(
                        Arrays.stream(free).mapToObj(k -> allowed.get(k).name()).toList(), laws, mixing),
                allowed);
    }

    private static Distribution marginal(Variable variable, double[] column) {
        double[] within = Arrays.stream(column)
                .filter(value -> value >= variable.lower() && value <= variable.upper())
                .sorted()
                .toArray();
        int count = within.length;
        // A value that many rows share spans all their ranks.
        double gap = Arrays.stream(Vectors.distinct(within))
                .map(value -> Math.abs(variable.toUnit(value) - EmpiricalQuantiles.rank(within, value)))
                .max()
                .orElse(0);
        return count > 1 && within[0] < within[count - 1] && gap * Math.sqrt(count) > UNEVEN
                ? Distribution.resampling(within)
                : even(variable);
    }

    public int dimension() {
        return space.random().size() + varied.size();
    }

    /** The name of the input behind each normal. */
    public List<String> names() {
        return Stream.concat(space.random().names().stream(), varied.names().stream())
                .toList();
    }

    /** For each input, a row of weights that make its own normal from the independent ones, or nearly so. */
    Matrix mixing() {
        int first = space.random().size();
        Matrix own = space.random().linearised();
        return Matrix.of(
                dimension(),
                dimension(),
                (i, j) -> (i < first) != (j < first)
                        ? 0
                        : i < first ? own.get(i, j) : varied.mixing().get(i - first, j - first));
    }

    /** Whether the inputs are independent, so that Sobol indices have their usual meaning. */
    public boolean independent() {
        return space.random().independent() && varied.independent() && (varied.size() == 0 || !allowed.isConstrained());
    }

    /** The design for each row of normals. */
    public Matrix designs(Matrix normals) {
        int first = space.random().size();
        int[] places =
                varied.names().stream().mapToInt(allowed.names()::indexOf).toArray();
        double[] values = new double[places.length];
        List<double[]> designs = new ArrayList<>();
        for (int i = 0; i < normals.rows(); i++) {
            double[] own = design.clone();
            varied.fromNormals(Arrays.copyOfRange(normals.row(i), first, dimension()), values, 0);
            for (int k = 0; k < places.length; k++) {
                own[places[k]] = values[k];
            }
            designs.add(places.length == 0 ? own : allowed.snap(own));
        }
        return Matrix.ofRows(designs, design.length);
    }

    /** The design and the random inputs for each row of normals. */
    public Matrix inputs(Matrix normals) {
        Matrix common = space.common(normals);
        if (varied.size() == 0) {
            return space.at(design, common);
        }
        Matrix designs = designs(normals);
        return Matrix.stack(IntStream.range(0, normals.rows())
                .mapToObj(i -> space.at(designs.row(i), common.rowRange(i, i + 1)))
                .toList());
    }
}
