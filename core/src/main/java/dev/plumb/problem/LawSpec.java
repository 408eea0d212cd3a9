package dev.plumb.problem;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.expression.Formula;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;

/**
 * A distribution as a study names it, in a form that can be saved. Each parameter is a list, most often of one entry.
 *
 * @param formulas the parameters that are formulas of design variables
 * @param variables those that the formulas mention
 */
public record LawSpec(
        Kind kind, Map<String, List<String>> formulas, Map<String, double[]> numbers, List<String> variables)
        implements Distribution.Family {
    /** MEASURED stands for a column of a table whose distribution is to be learnt, FIELD for the inputs of a {@link RandomField}, and INTERVAL for a range with no probabilities, which is one of the {@link Scenarios}. */
    public enum Kind {
        NORMAL,
        LOGNORMAL,
        UNIFORM,
        TRIANGULAR,
        BETA,
        GAMMA,
        WEIBULL,
        GUMBEL,
        TRUNCATED_NORMAL,
        POISSON,
        DISCRETE,
        TABLE,
        SEED,
        MEASURED,
        FIELD,
        INTERVAL
    }

    /** A distribution that remembers how it was named. */
    private record Named(LawSpec spec, Distribution law) implements Distribution {
        @Override
        public double fromNormal(double z) {
            return law.fromNormal(z);
        }

        @Override
        public boolean continuous() {
            return law.continuous();
        }

        @Override
        public boolean affine() {
            return law.affine();
        }

        @Override
        public boolean isSeed() {
            return law.isSeed();
        }
    }

    /** Each of these values with equal chance. */
    public static Distribution resampling(double[] values) {
        return new LawSpec(Kind.TABLE, Map.of(), Map.of("values", values), List.of()).law();
    }

    /** Learnt from these values, as {@link EmpiricalQuantiles}. */
    public static Distribution learnt(double[] values, double least, double most) {
        return new LawSpec(
                        Kind.TABLE,
                        Map.of(),
                        Map.of(
                                "quantiles",
                                EmpiricalQuantiles.of(values, least, most).values()),
                        List.of())
                .law();
    }

    /** How a distribution that {@link #law} made was named. */
    public static LawSpec of(Distribution law) {
        return law instanceof DesignDependent dependent ? (LawSpec) dependent.family() : ((Named) law).spec();
    }

    /**
     * One that depends on the design is checked only once the constraints are known, so its example just shows its
     * kind.
     */
    public Distribution law() {
        return variables.isEmpty()
                ? new Named(this, at(new double[0]))
                : new DesignDependent(
                        variables,
                        this,
                        kind == Kind.NORMAL
                                ? Distribution.normal(0, 1)
                                : kind == Kind.POISSON || kind == Kind.DISCRETE
                                        ? Distribution.poisson(1)
                                        : Distribution.uniform(0, 1));
    }

    /** The parameters of a kind, given by moments or not. */
    public static List<String> keys(Kind kind, boolean moments) {
        String keys =
                switch (kind) {
                    case NORMAL, LOGNORMAL -> "mean sd cv";
                    case UNIFORM -> "min max";
                    case TRIANGULAR -> "min mode max";
                    case BETA -> moments ? "mean sd cv min max" : "alpha beta min max";
                    case GAMMA, WEIBULL -> moments ? "mean sd cv" : "shape scale";
                    case GUMBEL -> moments ? "mean sd cv" : "location scale";
                    case TRUNCATED_NORMAL -> "mean sd cv min max";
                    case POISSON -> "mean";
                    case DISCRETE -> "values weights";
                    case TABLE, SEED, MEASURED, FIELD, INTERVAL -> "";
                };
        return keys.isEmpty() ? List.of() : List.of(keys.split(" "));
    }

    @Override
    public Distribution at(double[] design) {
        Map<String, double[]> all = new HashMap<>(numbers);
        formulas.forEach((key, list) -> all.put(
                key,
                list.stream()
                        .map(Formula::of)
                        .mapToDouble(formula -> {
                            double value = formula.value(
                                    Vectors.pick(design, formula.sources(variables, "a design variable")));
                            InputException.require(Double.isFinite(value), key, "finite", value);
                            return value;
                        })
                        .toArray()));
        ToDoubleFunction<String> of = key -> Objects.requireNonNull(all.get(key))[0];
        if (kind == Kind.TABLE) {
            return all.containsKey("quantiles")
                    ? new EmpiricalQuantiles(all.get("quantiles"))
                    : Distribution.resampling(Objects.requireNonNull(all.get("values")));
        }
        if (kind == Kind.DISCRETE) {
            double[] values = Objects.requireNonNull(all.get("values"));
            return Distribution.discrete(values, all.getOrDefault("weights", Vectors.filled(values.length, 1)));
        }
        if (all.containsKey("cv")) {
            InputException.require(of.applyAsDouble("cv") >= 0, "cv", "positive", of.applyAsDouble("cv"));
            all.put("sd", new double[] {of.applyAsDouble("cv") * Math.abs(of.applyAsDouble("mean"))});
        }
        if (!all.containsKey("sd")) {
            return byParameters(of);
        }
        double mean = of.applyAsDouble("mean");
        // A spread in proportion to a variable vanishes with it.
        return of.applyAsDouble("sd") == 0 && !variables.isEmpty()
                ? z -> mean
                : byMoments(mean, of.applyAsDouble("sd"), of);
    }

    private Distribution byMoments(double mean, double sd, ToDoubleFunction<String> of) {
        return switch (kind) {
            case LOGNORMAL -> Distribution.lognormal(mean, sd);
            case BETA -> Distribution.betaByMoments(mean, sd, of.applyAsDouble("min"), of.applyAsDouble("max"));
            case GAMMA -> Distribution.gammaByMoments(mean, sd);
            case WEIBULL -> Distribution.weibullByMoments(mean, sd);
            case GUMBEL -> Distribution.gumbelByMoments(mean, sd);
            case TRUNCATED_NORMAL ->
                Distribution.truncatedNormal(mean, sd, of.applyAsDouble("min"), of.applyAsDouble("max"));
            default -> Distribution.normal(mean, sd);
        };
    }

    private Distribution byParameters(ToDoubleFunction<String> of) {
        double[] p = keys(kind, false).stream().mapToDouble(of).toArray();
        return switch (kind) {
            case UNIFORM -> Distribution.uniform(p[0], p[1]);
            case TRIANGULAR -> Distribution.triangular(p[0], p[1], p[2]);
            case BETA -> Distribution.beta(p[0], p[1], p[2], p[3]);
            case GAMMA -> Distribution.gamma(p[0], p[1]);
            case WEIBULL -> Distribution.weibull(p[0], p[1]);
            case GUMBEL -> Distribution.gumbel(p[0], p[1]);
            case POISSON -> Distribution.poisson(p[0]);
            default -> Distribution.seed();
        };
    }

    /** Whether it gives only whole numbers. */
    public boolean isWhole() {
        return kind == Kind.SEED
                || kind == Kind.POISSON
                || (kind == Kind.DISCRETE
                        && formulas.isEmpty()
                        && Arrays.stream(Objects.requireNonNull(numbers.get("values")))
                                .allMatch(value -> value == Math.rint(value)));
    }
}
