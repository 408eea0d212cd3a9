package dev.plumb.problem;

import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Matrix;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The random inputs, as a function of independent standard normals. Dependence is a Gaussian copula: a correlation is
 * that of the normals behind two inputs.
 *
 * @param mixing a lower triangle that turns the independent normals into the correlated ones
 * @param learnt each changes some of those in turn
 */
public record RandomInputs(
        List<String> names,
        List<Distribution> laws,
        Matrix mixing,
        @Internal List<LearntLaw> learnt) implements Serializable {
    public static final RandomInputs NONE = builder().build();

    @Internal
    public RandomInputs {}

    public RandomInputs(List<String> names, List<Distribution> laws, Matrix mixing) {
        this(names, laws, mixing, List.of());
    }

    /** The same dependence, with other distributions. */
    @Internal
    public RandomInputs with(List<Distribution> others) {
        return new RandomInputs(names, others, mixing, learnt);
    }

    /** With the tails of each learnt distribution moved outwards from its estimate by this many standard errors. */
    @Internal
    public RandomInputs widened(double errors) {
        return new RandomInputs(
                names,
                laws,
                mixing,
                learnt.stream().map(law -> law.widened(errors)).toList());
    }

    /** The estimate with each normal of a learnt distribution moved up by one standard error in turn. */
    @Internal
    public List<RandomInputs> shifted() {
        return learnt.stream()
                .flatMap(law -> law.shifted().stream()
                        .map(moved -> new RandomInputs(
                                names,
                                laws,
                                mixing,
                                learnt.stream()
                                        .map(one -> one.equals(law) ? moved : one.widened(0))
                                        .toList())))
                .toList();
    }

    /** Whether an input is known to be a constant plus a sum of the standard normals. */
    @Internal
    public boolean isAffine(int input) {
        return laws.get(input).affine()
                && learnt.stream()
                        .flatMapToInt(law -> Arrays.stream(law.inputs()))
                        .noneMatch(k -> k == input);
    }

    /** The mixing, with each learnt dependence taken as a correlation. */
    @Internal
    public Matrix linearised() {
        Matrix all = mixing.copy();
        learnt.stream().filter(law -> !law.components().isEmpty()).forEach(law -> {
            Matrix rows = law.linearised().times(mixing.pickRows(law.inputs()));
            IntStream.range(0, rows.rows())
                    .forEach(i -> System.arraycopy(rows.row(i), 0, all.data(), law.inputs()[i] * size(), size()));
        });
        return all;
    }

    public static Builder builder() {
        return new Builder();
    }

    public int size() {
        return names.size();
    }

    public boolean continuous() {
        return laws.stream().allMatch(Distribution::continuous);
    }

    /** Writes the inputs for some independent standard normals, from an offset on. */
    public void fromNormals(double[] normals, double[] target, int offset) {
        behind(normals, target, offset, false);
        for (int i = 0; i < names.size(); i++) {
            target[offset + i] = laws.get(i).fromNormal(target[offset + i]);
        }
    }

    /** Writes the normal behind each input. */
    private void behind(double[] normals, double[] target, int offset, boolean independent) {
        for (int i = 0; i < names.size(); i++) {
            target[offset + i] = independent ? normals[i] : mixed(normals, i);
        }
        for (int l = 0; l < learnt.size(); l++) {
            learnt.get(l).apply(target, offset);
        }
    }

    /**
     * As {@link #fromNormals}, but with the normal behind it in place of each input whose distribution depends on the
     * design.
     */
    @Internal
    public void common(double[] normals, double[] target, int offset) {
        common(normals, target, offset, false);
    }

    /** The same, and much quicker for many inputs if they are known to be {@link #independent}. */
    @Internal
    public void common(double[] normals, double[] target, int offset, boolean independent) {
        behind(normals, target, offset, independent);
        for (int i = 0; i < names.size(); i++) {
            Distribution law = laws.get(i);
            double z = target[offset + i];
            target[offset + i] = law instanceof DesignDependent ? z : law.fromNormal(z);
        }
    }

    @Internal
    public boolean independent() {
        return IntStream.range(0, size()).allMatch(i -> mixing.get(i, i) == 1)
                && learnt.stream().allMatch(law -> law.inputs().length == 1);
    }

    /** The next draws of a stream, one a row, in a form that serves every design. */
    @Internal
    public Matrix common(int count, Gaussians stream) {
        Matrix draws = Matrix.zeros(count, size());
        for (int i = 0; i < count; i++) {
            common(stream.vector(size()), draws.data(), i * size());
        }
        return draws;
    }

    /** Refuses a distribution whose parameters are not valid throughout a space. */
    @Internal
    public void check(DesignSpace space) {
        for (int i = 0; i < size(); i++) {
            if (laws.get(i) instanceof DesignDependent law) {
                law.check(names.get(i), space);
            }
        }
    }

    private double mixed(double[] normals, int input) {
        double z = 0;
        for (int j = 0; j <= input; j++) {
            z += mixing.get(input, j) * normals[j];
        }
        return z;
    }

    /** The next draws of a stream, one a row. */
    public Matrix draw(int count, Gaussians stream) {
        Matrix draws = Matrix.zeros(count, size());
        for (int i = 0; i < count; i++) {
            fromNormals(stream.vector(size()), draws.data(), i * size());
        }
        return draws;
    }

    /** Collects inputs and correlations. */
    public static final class Builder {
        private final List<String> names = new ArrayList<>();
        private final List<Distribution> laws = new ArrayList<>();
        private final List<Integer> leaders = new ArrayList<>();
        private final Map<Set<Integer>, Double> correlations = new HashMap<>();

        private final List<LearntLaw> learnt = new ArrayList<>();

        private Builder() {}

        /** Adds the joint distribution of some inputs that have been added, given their places. */
        @Internal
        public Builder learnt(List<String> inputs, Function<int[], LearntLaw> law) {
            learnt.add(law.apply(inputs.stream().mapToInt(this::index).toArray()));
            return this;
        }

        public Builder add(String name, Distribution law) {
            return add(name, law, name);
        }

        /** Adds an input that is driven by the same normal as an earlier one, as the columns of one table are. */
        public Builder add(String name, Distribution law, String leader) {
            if (names.contains(name)) {
                throw new InputException("the random input " + Text.quote(name) + " is named twice");
            }
            names.add(name);
            laws.add(law);
            leaders.add(index(leader));
            return this;
        }

        public Builder correlate(String first, String second, double value) {
            String what = "the correlation between " + Text.quote(first) + " and " + Text.quote(second);
            InputException.require(Math.abs(value) < 1, what, "above -1 and below 1", value);
            if (!leads(index(first)) || !leads(index(second)) || first.equals(second)) {
                throw new InputException(what
                        + " cannot be set: it needs two inputs, and of a table's columns only the first can have one");
            }
            if (correlations.put(Set.of(index(first), index(second)), value) != null) {
                throw new InputException(what + " is given twice");
            }
            return this;
        }

        private boolean leads(int input) {
            return leaders.get(input) == input
                    && learnt.stream()
                            .flatMapToInt(law -> Arrays.stream(law.inputs()).skip(1))
                            .noneMatch(k -> k == input);
        }

        private int index(String name) {
            if (!names.contains(name)) {
                throw new InputException(Text.quote(name) + " is not a random input; " + Text.suggest(name, names));
            }
            return names.indexOf(name);
        }

        public RandomInputs build() {
            int n = names.size();
            Matrix lower = Cholesky.of(Matrix.of(
                            n, n, (i, j) -> i == j ? 1 : correlations.getOrDefault(Set.of(i, j), 0.0)))
                    .orElseThrow(() -> new InputException(
                            "the correlations contradict each other: their matrix is not positive definite"))
                    .lower();
            return new RandomInputs(
                    List.copyOf(names),
                    List.copyOf(laws),
                    lower.pickRows(leaders.stream().mapToInt(i -> i).toArray()),
                    List.copyOf(learnt));
        }
    }
}
