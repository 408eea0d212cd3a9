package dev.plumb.surrogate;

import dev.plumb.gp.regression.Observations;
import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.problem.expression.Formula;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A table of simulator runs, one a row.
 *
 * @param space the design variables; only their names, scales, category labels and exemptions matter here
 * @param values a column for each response
 * @param observations of each response, whose value is then NaN in a run that did not measure it; empty for a plain table
 */
public record Runs(
        DesignSpace space,
        Matrix designs,
        List<String> responses,
        Matrix values,
        @Internal List<Observations> observations)
        implements Serializable {
    /** The fewest rows from which a surrogate is learnt; heuristic. */
    public static final int FEWEST = 10;

    /** The fewest of those that must have given a value for each response; heuristic. */
    @Internal
    public static final int FEWEST_MEASURED = 5;

    @Internal
    public Runs {
        responses = List.copyOf(responses);
        observations = List.copyOf(observations);
        boolean gaps = !observations.isEmpty();
        if (designs.rows() != values.rows()
                || designs.columns() != space.size()
                || values.columns() != responses.size()
                || (gaps && observations.size() != responses.size())) {
            throw new InputException("the designs and responses do not form one table");
        }
        if (!Arrays.stream(designs.data()).allMatch(Double::isFinite)
                || !Arrays.stream(values.data())
                        .allMatch(value -> Double.isFinite(value) || (gaps && Double.isNaN(value)))) {
            throw new InputException("the table of runs holds a value that is not finite");
        }
    }

    public Runs(DesignSpace space, Matrix designs, List<String> responses, Matrix values) {
        this(space, designs, responses, values, List.of());
    }

    /** A simulation's runs that did not fail, with some of its columns as the responses. Each is a trial of its own. */
    @Internal
    public static Runs of(Simulation simulation, List<Run> runs, List<String> responses) {
        Matrix rows = simulation.rows(runs);
        return new Runs(
                simulation.space(),
                rows.columnRange(0, simulation.space().size()),
                responses,
                rows.pickColumns(responses.stream().mapToInt(simulation::column).toArray()),
                Collections.nCopies(responses.size(), Observations.PLAIN.independent(rows.rows())));
    }

    public int size() {
        return designs.rows();
    }

    public Runs pick(int[] rows) {
        return new Runs(
                space,
                designs.pickRows(rows),
                responses,
                values.pickRows(rows),
                observations.stream().map(own -> own.pick(rows)).toList());
    }

    /** How one response was observed. */
    @Internal
    public Observations observations(int response) {
        return observations.isEmpty() ? Observations.PLAIN : observations.get(response);
    }

    /** The same runs, with each response observed in this way. */
    @Internal
    public Runs observed(IntFunction<Observations> ofResponse) {
        return new Runs(
                space,
                designs,
                responses,
                values,
                IntStream.range(0, responses.size()).mapToObj(ofResponse).toList());
    }

    /** The rows that give a response, or a limit on it. */
    @Internal
    public int[] measured(int response) {
        return IntStream.range(0, size())
                .filter(i -> !Double.isNaN(values.get(i, response)))
                .toArray();
    }

    /** A response's values and limits, in the rows that have one. */
    @Internal
    public double[] measuredValues(int response) {
        return Vectors.pick(values.column(response), measured(response));
    }

    /** Of those rows, the first few readings of each specimen. */
    @Internal
    public int[] firstReadings(int response, int each) {
        int[] rows = measured(response);
        return Arrays.stream(observations(response).pick(rows).firstReadings(rows.length, each))
                .map(k -> rows[k])
                .toArray();
    }

    /** How many independent values show a response's distribution. */
    @Internal
    public int independentValues(int response) {
        return (int) Arrays.stream(firstReadings(response, 1))
                .filter(i -> observations(response).side(i) == 0)
                .count();
    }

    /** Whether every run gave every response, as a value with a noise of its own. */
    @Internal
    public boolean plain() {
        return observations.stream().allMatch(Observations::plain)
                && Arrays.stream(values.data()).noneMatch(Double::isNaN);
    }

    /** Where a response stands among the columns of {@link #values}. */
    public int column(String response) {
        int column = responses.indexOf(response);
        if (column < 0) {
            throw new InputException(Text.quote(response) + " is not a response; " + Text.suggest(response, responses));
        }
        return column;
    }

    /** The design variables, then the responses. */
    @Internal
    public List<String> columns() {
        return Stream.concat(space.names().stream(), responses.stream()).toList();
    }

    /** Each run's value of a design variable, a response, or a formula of those. */
    @Internal
    public double[] quantity(String name) {
        if (space.names().contains(name)) {
            return designs.column(space.names().indexOf(name));
        }
        return Formula.ifCompound(name)
                .filter(formula -> !responses.contains(name))
                .map(formula -> Quantities.values(formula, columns(), designs.beside(values)))
                .orElseGet(() -> values.column(column(name)));
    }

    /** These runs with one more response for each formula in some statistics that has to be learnt as a whole. */
    public Runs deriving(List<Statistic> statistics) {
        return with(Statistic.parts(statistics).stream()
                .filter(part -> !FormulaFigures.follows(part, this))
                .flatMap(part -> part.names().stream())
                .toList());
    }

    /** These runs with one more response for each of these formulas that is not one yet. */
    Runs with(List<String> formulas) {
        List<String> added = formulas.stream()
                .filter(name -> !responses.contains(name))
                .distinct()
                .toList();
        if (added.isEmpty()) {
            return this;
        }
        List<DerivedResponse> more =
                added.stream().map(name -> DerivedResponse.of(this, name)).toList();
        return new Runs(
                space,
                designs,
                Stream.concat(responses.stream(), added.stream()).toList(),
                values.beside(Matrix.ofColumns(
                        more.stream().map(DerivedResponse::values).toList(), size())),
                observations.isEmpty()
                        ? observations
                        : Stream.concat(observations.stream(), more.stream().map(DerivedResponse::observations))
                                .toList());
    }

    /** The first response that a statistic rests on, if there is one. */
    @Internal
    public Optional<String> leadingResponse(Statistic statistic) {
        return Quantities.sources(statistic.names(), columns()::contains).stream()
                .filter(responses::contains)
                .findFirst();
    }
}
