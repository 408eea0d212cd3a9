package dev.plumb.problem;

import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.execution.Evaluator;
import dev.plumb.problem.expression.Formula;
import java.io.Serializable;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A model with its design variables and random inputs. A run is one row of {@link #columns}: the design, the random
 * inputs, then the outputs.
 *
 * @param ignoresFailures whether failed runs are left out of a design's figures; otherwise they count against it
 * @param derived formulas of the other columns, which follow the outputs as columns named by their text
 */
public record Simulation(
        DesignSpace space,
        RandomInputs random,
        Model model,
        boolean ignoresFailures,
        @Internal List<String> derived) implements Serializable {
    /** How long a model is timed for; heuristic. */
    private static final int TIMING_NANOS = 50_000_000;

    @Internal
    public Simulation {
        derived = List.copyOf(derived);
        List<String> inputs =
                Stream.concat(space.names().stream(), random.names().stream()).toList();
        Set<String> seen = new HashSet<>();
        for (String name :
                Stream.concat(inputs.stream(), model.outputs().stream()).toList()) {
            if (!seen.add(name)) {
                throw new InputException(
                        Text.quote(name) + " names two things among the design variables, random inputs and outputs");
            }
        }
        for (String name : model.inputs()) {
            if (!inputs.contains(name)) {
                throw new InputException("the model reads " + Text.quote(name)
                        + ", which is neither a design variable nor a random input; " + Text.suggest(name, inputs));
            }
        }
        if (model.outputs().isEmpty()) {
            throw new InputException("the model has no outputs");
        }
    }

    /** A simulation whose failed runs count against the design. */
    public Simulation(DesignSpace space, RandomInputs random, Model model) {
        this(space, random, model, false);
    }

    public Simulation(DesignSpace space, RandomInputs random, Model model, boolean ignoresFailures) {
        this(space, random, model, ignoresFailures, List.of());
    }

    /** This simulation with a column for each formula in some statistics. Refuses a name that it does not have. */
    @Internal
    public Simulation deriving(List<Statistic> statistics) {
        Set<String> all = new LinkedHashSet<>(derived);
        List<String> own = ownColumns();
        for (String name :
                statistics.stream().flatMap(one -> one.names().stream()).toList()) {
            if (!own.contains(name)) {
                Formula.ifCompound(name)
                        .orElseThrow(() -> unknown(name))
                        .sources(own, "an output or input of the model");
                all.add(name);
            }
        }
        return new Simulation(space, random, model, ignoresFailures, List.copyOf(all));
    }

    /** The columns that are not derived. */
    @Internal
    public List<String> ownColumns() {
        return Stream.of(space.names(), random.names(), model.outputs())
                .flatMap(List::stream)
                .toList();
    }

    /** Whether a column is a formula of others. */
    @Internal
    public boolean isDerived(String name) {
        return derived.contains(name);
    }

    private InputException unknown(String name) {
        return new InputException(
                Text.quote(name) + " is not an output or input of the model; " + Text.suggest(name, ownColumns()));
    }

    public int inputCount() {
        return space.size() + random.size();
    }

    public List<String> columns() {
        return Stream.concat(ownColumns().stream(), derived.stream()).toList();
    }

    /** Where a name stands among the columns. */
    public int column(String name) {
        List<String> columns = columns();
        if (!columns.contains(name)) {
            throw unknown(name);
        }
        return columns.indexOf(name);
    }

    /** The time that the model states, or else the least time of a few runs on this thread. Meant for a cheap model. */
    public double secondsPerRun() {
        if (!Double.isNaN(model.seconds())) {
            return model.seconds();
        }
        Evaluator evaluator = new Evaluator(this).design(space.start()).normals(new double[random.size()]);
        double least = Double.POSITIVE_INFINITY;
        long first = System.nanoTime();
        for (long now = first; now - first < TIMING_NANOS; ) {
            long before = now;
            evaluator.runOrNan();
            now = System.nanoTime();
            least = Math.min(least, (now - before) / 1e9);
        }
        return least;
    }

    public boolean isRandom() {
        return random.size() > 0;
    }

    /** Whether a column can change with the random inputs. */
    @Internal
    public boolean varies(String name) {
        if (isDerived(name)) {
            return Formula.of(name).names().stream().anyMatch(this::varies);
        }
        int column = column(name);
        if (column < inputCount() || !isRandom()) {
            return isRandom() && column >= space.size();
        }
        return model.dependsOn(column - inputCount(), random.names());
    }

    /** Rows of inputs: each design beside a draw of the random inputs, as {@link RandomInputs#common} gives them. */
    @Internal
    public Matrix inputs(Matrix designs, Matrix draws) {
        Evaluator evaluator = new Evaluator(this);
        return Matrix.ofRows(
                IntStream.range(0, designs.rows())
                        .mapToObj(i ->
                                evaluator.design(designs.row(i)).draw(draws, i).inputs())
                        .toList(),
                inputCount());
    }

    /** The rows of the runs that did not fail. */
    @Internal
    public Matrix rows(List<Run> runs) {
        return Matrix.ofRows(
                runs.stream().filter(run -> !run.failed()).map(Run::row).toList(),
                ownColumns().size());
    }

    /** The same model under another distribution of its random inputs. */
    @Internal
    public Simulation under(RandomInputs other) {
        return new Simulation(space, other, model, ignoresFailures, derived);
    }

    /** The same model over part of its space. */
    @Internal
    public Simulation over(DesignSpace part) {
        return new Simulation(part, random, model, ignoresFailures, derived);
    }

    /** The space that some constraints leave. Refuses a distribution that is not valid throughout it. */
    @Internal
    public DesignSpace spaceWithin(List<Constraint> constraints) {
        DesignSpace narrowed = Goal.narrow(space, constraints);
        random.check(narrowed);
        return narrowed;
    }
}
