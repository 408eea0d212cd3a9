package dev.plumb.problem;

import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.execution.RegionPlan;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.random.SobolSequenceGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The design variables, in the order in which a design lists them.
 *
 * @param exemptions where variables do not apply. There a design holds the variable's middle value as a placeholder,
 *     so that designs which differ in nothing else are equal
 * @param constraints among the variables. Every design that the space gives meets them
 */
public record DesignSpace(
        List<Variable> variables,
        @Internal List<Exemption> exemptions,
        @Internal DesignConstraints constraints) implements Serializable {
    /** For a model that has only random inputs. */
    @Internal
    public static final DesignSpace NONE = new DesignSpace(List.of(), List.of());

    /** With more free variables than this, Sobol points stand in for a full grid; heuristic. */
    public static final int MOST_GRID_VARIABLES = 4;

    /** The most designs in a grid; heuristic. */
    public static final int MOST_GRID_POINTS = 5_000_000;

    /** Nodes along each variable, by the number of free variables; heuristic. */
    private static final int[] DEFAULT_NODES = {1, 201, 60, 25, 15};

    /** Points that stand in for a grid by default; heuristic. */
    private static final int DEFAULT_SOBOL_POINTS = 4096;

    /** Constraints thin a grid only if they leave this share of it; heuristic. */
    private static final double MIN_NODE_SHARE = 0.1;

    /** Nodes that were moved to within this share of each range of one another are one; heuristic. */
    private static final double SAME_NODE = 1e-6;

    @Internal
    public DesignSpace {
        variables = List.copyOf(variables);
        exemptions = List.copyOf(exemptions);

        Set<String> seen = new HashSet<>();
        for (Variable variable : variables) {
            if (!seen.add(variable.name())) {
                throw new InputException("the design variable " + Text.quote(variable.name()) + " is named twice");
            }
        }
    }

    @Internal
    public DesignSpace(List<Variable> variables, List<Exemption> exemptions) {
        this(variables, exemptions, DesignConstraints.NONE);
    }

    public DesignSpace(List<Variable> variables) {
        this(variables, List.of());
        if (variables.isEmpty()) {
            throw new InputException("there is no design variable");
        }
    }

    public static DesignSpace of(Variable... variables) {
        return new DesignSpace(List.of(variables));
    }

    /** A box with variables named x1, x2, ... */
    public static DesignSpace box(double[] lower, double[] upper) {
        if (lower.length != upper.length) {
            throw new InputException(
                    "there are " + lower.length + " lower bounds but " + upper.length + " upper bounds");
        }
        return new DesignSpace(IntStream.range(0, lower.length)
                .mapToObj(k -> Variable.between("x" + (k + 1), lower[k], upper[k]))
                .toList());
    }

    /** This space with more constraints among its variables. Refuses them if they leave nothing. */
    @Internal
    public DesignSpace subjectTo(List<Constraint> more) {
        List<Constraint> all = Stream.concat(constraints.list().stream(), more.stream())
                .distinct()
                .toList();
        if (all.size() == constraints.list().size()) {
            return this;
        }
        DesignSpace space = new DesignSpace(variables, exemptions, new DesignConstraints(all));
        space.constraints.region(space);
        return space;
    }

    /** The same constraints and exemptions on other ranges of the variables. */
    @Internal
    public DesignSpace with(List<Variable> others) {
        return others.equals(variables) ? this : new DesignSpace(others, exemptions).subjectTo(constraints.list());
    }

    /** The design variables proper. They come first, so it reads any design of this space. */
    @Internal
    public DesignSpace chosen() {
        return variables.stream().allMatch(Variable::isChosen)
                ? this
                : new DesignSpace(variables.stream().filter(Variable::isChosen).toList(), exemptions);
    }

    /** What a search for a design moves in: each case and interval is held at a placeholder, and a fidelity at its last level. */
    @Internal
    public DesignSpace searched() {
        return Fidelity.of(this)
                .atLastLevel(with(variables.stream()
                        .map(one -> one.traits().role() == Traits.Role.WORST ? one.heldAt(one.fromUnit(0.5)) : one)
                        .toList()));
    }

    /** This space without its constraints. */
    @Internal
    public DesignSpace box() {
        return isConstrained() ? new DesignSpace(variables, exemptions) : this;
    }

    @Internal
    public boolean isConstrained() {
        return !constraints.list().isEmpty();
    }

    /** Whether a design meets the constraints. */
    @Internal
    public boolean admits(double[] design) {
        return !isConstrained() || constraints.region(this).admits(design);
    }

    /** A design within the bounds, moved if need be until it meets the constraints. */
    @Internal
    public double[] admitted(double[] design) {
        return isConstrained() ? constraints.region(this).nearest(design) : design;
    }

    /**
     * The spread over the box of one of this space's own constraints, which its designs cannot show since they all
     * meet it; zero for any other.
     */
    @Internal
    public double spread(Constraint constraint) {
        return constraints.list().contains(constraint)
                ? constraints.region(this).spread(constraint)
                : 0;
    }

    /** The tolerance that goes with {@link #spread}. */
    @Internal
    public double tolerance(Constraint constraint) {
        return constraint.isEquality() ? Tolerance.SHARE * spread(constraint) : 0;
    }

    public int size() {
        return variables.size();
    }

    public Variable get(int index) {
        return variables.get(index);
    }

    public List<String> names() {
        return variables.stream().map(Variable::name).toList();
    }

    /** The indices of the variables that are not fixed. */
    public int[] free() {
        return IntStream.range(0, size()).filter(k -> !get(k).fixed()).toArray();
    }

    /** Whether a variable applies in a design. */
    @Internal
    public boolean applies(int variable, double[] design) {
        return exemptions.isEmpty() || Exemption.applying(exemptions, design)[variable];
    }

    /** The design with the placeholder for each variable that does not apply. */
    @Internal
    public double[] withPlaceholders(double[] design) {
        if (exemptions.isEmpty()) {
            return design;
        }
        boolean[] applies = Exemption.applying(exemptions, design);
        return Vectors.of(size(), k -> applies[k] ? design[k] : get(k).fromUnit(0.5));
    }

    /** As {@link #withPlaceholders(double[])}, for a design in each row. */
    @Internal
    public Matrix withPlaceholders(Matrix designs) {
        return exemptions.isEmpty()
                ? designs
                : Matrix.ofRows(
                        IntStream.range(0, designs.rows())
                                .mapToObj(i -> withPlaceholders(designs.row(i)))
                                .toList(),
                        size());
    }

    public double[] snap(double[] design) {
        return withPlaceholders(admitted(Vectors.of(size(), k -> get(k).snap(design[k]))));
    }

    /** Whether a design is one of these, just as it is. */
    @Internal
    public boolean contains(double[] design) {
        return Arrays.equals(design, snap(design));
    }

    public double[] fromUnit(double[] unit) {
        return withPlaceholders(admitted(Vectors.of(size(), k -> get(k).fromUnit(unit[k]))));
    }

    public double[] toUnit(double[] design) {
        double[] placed = withPlaceholders(design);
        return Vectors.of(size(), k -> get(k).toUnit(placed[k]));
    }

    /** Each variable's own start, or else its middle. */
    public double[] start() {
        return admitted(Vectors.of(
                size(), k -> Double.isNaN(get(k).start()) ? get(k).fromUnit(0.5) : get(k).snap(get(k).start())));
    }

    /** A design by name, as the user knows it. A variable that does not apply is null. */
    public Map<String, @Nullable Object> shown(double[] design) {
        Map<String, @Nullable Object> named = new LinkedHashMap<>();
        for (int k = 0; k < size(); k++) {
            named.put(get(k).name(), applies(k, design) ? get(k).shown(design[k]) : null);
        }
        return named;
    }

    /** A design in a message, such as "b = 7.9, h = 25". */
    public String describe(double[] design) {
        return shown(design).entrySet().stream()
                .filter(entry -> entry.getValue() != null)
                .map(entry -> entry.getKey() + " = "
                        + (entry.getValue() instanceof Double value ? Text.number(value) : entry.getValue()))
                .collect(Collectors.joining(", "));
    }

    /** The default for the argument of {@link #grid}. */
    public int defaultGridPoints() {
        int free = free().length;
        return free > MOST_GRID_VARIABLES ? DEFAULT_SOBOL_POINTS : Math.max(2, DEFAULT_NODES[free]);
    }

    /** The most designs that {@link #grid} gives. Refuses a grid that is too large. */
    public int gridSize(int points) {
        InputException.require(points >= 2, "grid.points", "at least 2", points);
        double size = free().length > MOST_GRID_VARIABLES
                ? points
                : variables.stream()
                        .mapToDouble(v -> Math.min(points, v.choices()))
                        .reduce(1, (a, b) -> a * b);
        if (size > MOST_GRID_POINTS) {
            throw new InputException("grid.points = " + points + " makes " + Text.number(size)
                    + " designs, past the limit of " + MOST_GRID_POINTS + "; lower grid.points");
        }
        return (int) size;
    }

    /**
     * A full grid with this many nodes along each variable, the last variable changing fastest; or, above four free
     * variables, this many Sobol points in all.
     */
    public Matrix grid(int points) {
        Matrix grid = Matrix.zeros(gridSize(points), size());
        if (free().length > MOST_GRID_VARIABLES) {
            return sobol(points, new double[size()]);
        }
        int repeat = 1;
        for (int k = size() - 1; k >= 0; k--) {
            double[] nodes = nodes(k, points);
            for (int i = 0; i < grid.rows(); i++) {
                grid.set(i, k, nodes[i / repeat % nodes.length]);
            }
            repeat *= nodes.length;
        }
        return withPlaceholders(isConstrained() ? admittedNodes(grid) : grid);
    }

    /** The nodes that meet the constraints; or, if few do, every node moved until it does. */
    private Matrix admittedNodes(Matrix grid) {
        List<double[]> nodes =
                IntStream.range(0, grid.rows()).mapToObj(grid::row).toList();
        List<double[]> kept = nodes.stream().filter(this::admits).toList();
        Set<List<Long>> seen = new HashSet<>();
        return Matrix.ofRows(
                kept.size() >= MIN_NODE_SHARE * nodes.size()
                        ? kept
                        : nodes.stream()
                                .map(this::admitted)
                                .filter(node -> seen.add(Arrays.stream(toUnit(node))
                                        .mapToObj(unit -> Math.round(unit / SAME_NODE))
                                        .toList()))
                                .toList(),
                size());
    }

    /** Up to this many evenly spaced values of one variable, from bound to bound. */
    public double[] nodes(int variable, int most) {
        int count = (int) Math.min(most, get(variable).choices());
        double[] nodes = Vectors.of(count, i -> get(variable).fromUnit(i / Math.max(1, count - 1.0)));
        // On a log scale the smallest discrete values would repeat.
        for (int i = 1; i < count && get(variable).discrete(); i++) {
            nodes[i] = Math.max(nodes[i], get(variable).next(nodes[i - 1], 1));
        }
        return nodes;
    }

    /** Sobol points, each moved round the unit cube by {@code shift}. */
    public Matrix sobol(int count, double[] shift) {
        SobolSequenceGenerator sequence = new SobolSequenceGenerator(Math.max(1, size()));
        DesignSpace box = box();
        Supplier<double[]> points = () -> {
            double[] unit = sequence.nextVector();
            return box.fromUnit(Vectors.of(size(), k -> (unit[k] + shift[k]) % 1));
        };
        return Matrix.ofRows(
                isConstrained()
                        ? RegionPlan.designs(box, constraints.region(this), count, points, Arrays.hashCode(shift))
                        : Stream.generate(points).limit(count).toList(),
                size());
    }
}
