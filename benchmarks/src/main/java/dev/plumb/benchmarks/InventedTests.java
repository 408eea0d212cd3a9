package dev.plumb.benchmarks;

import dev.plumb.calibration.Measurements;
import dev.plumb.formula.Formulas;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Variable;
import dev.plumb.problem.execution.Evaluator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A model with 1 to 10 parameters, their true values as drawn from the priors, and noisy tests of it at a few settings. */
record InventedTests(Kind kind, Simulation simulation, List<String> parameters, double[] truth, Measurements measured) {
    enum Kind {
        LINEAR,
        CURVED,
        /** Two parameters appear only as their product. */
        RIDGE,
        /** One appears only as a square. */
        TWO_MODES,
        /** Another random input varies from test to test. */
        SCATTER,
        UNKNOWN_NOISE,
        /** The tests follow the model plus a wave of six times the noise. */
        WRONG_MODEL
    }

    private static final int MAX_PARAMETERS = 10;

    static Kind kindOf(long seed) {
        return Kind.values()[(int) (seed % Kind.values().length)];
    }

    static InventedTests of(long seed) {
        Random random = new Random(RandomStreams.derive(seed, "tests", 0));
        Kind kind = kindOf(seed);
        int size = Math.max(kind == Kind.RIDGE ? 2 : 1, 1 + random.nextInt(MAX_PARAMETERS));
        List<String> parameters =
                IntStream.range(0, size).mapToObj(k -> "p" + k).toList();
        RandomInputs.Builder builder = RandomInputs.builder();
        // Every prior has a mean of 1 and an sd of about a quarter.
        List<Distribution> priors = List.of(
                Distribution.normal(1, 0.25), Distribution.lognormal(1, 0.25), Distribution.uniform(0.55, 1.45));
        parameters.forEach(name -> builder.add(name, priors.get(random.nextInt(priors.size()))));
        if (kind == Kind.SCATTER) {
            builder.add("w", Distribution.lognormal(1, 0.3));
        }
        RandomInputs inputs = builder.build();
        Map<String, String> formulas = new LinkedHashMap<>();
        IntStream.range(0, 1 + random.nextInt(3)).forEach(r -> formulas.put("y" + r, formula(kind, size, random)));
        DesignSpace space = DesignSpace.of(Variable.between("x", 0, 1));
        Simulation simulation = new Simulation(
                space,
                inputs,
                new Formulas(
                        Stream.concat(Stream.of("x"), inputs.names().stream()).toList(), formulas));
        int count = 6 + random.nextInt(20);
        int settings = 2 + random.nextInt(count - 1);
        Matrix draws = inputs.draw(count, new Gaussians(seed, "truth", 0));
        double noise = 0.03 * Math.pow(10, random.nextDouble());
        double phase = 2 * Math.PI * random.nextDouble();
        Matrix tests =
                Matrix.of(count, 1 + inputs.size(), (i, k) -> k == 0 ? i % settings / (settings - 1.0) : Double.NaN);
        List<String> outputs = List.copyOf(formulas.keySet());
        List<Measurements.Reading> readings = new ArrayList<>();
        Evaluator evaluator = new Evaluator(simulation);
        for (int i = 0; i < count; i++) {
            evaluator.row()[0] = tests.get(i, 0);
            for (int k = 0; k < inputs.size(); k++) {
                evaluator.row()[1 + k] = draws.get(k < size ? 0 : i, k);
            }
            double[] row = evaluator.run();
            for (int r = 0; r < outputs.size(); r++) {
                String name = outputs.get(r);
                double wave = kind == Kind.WRONG_MODEL ? 6 * Math.sin(7 * tests.get(i, 0) + phase + r) : 0;
                readings.add(new Measurements.Reading(
                        i,
                        r,
                        Double.NaN,
                        name,
                        name,
                        0,
                        row[simulation.column(name)] + noise * (wave + random.nextGaussian())));
            }
        }
        return new InventedTests(
                kind,
                simulation,
                parameters,
                Arrays.copyOf(draws.row(0), size),
                new Measurements(
                        tests,
                        outputs,
                        Vectors.filled(outputs.size(), kind == Kind.UNKNOWN_NOISE ? Double.NaN : noise),
                        readings));
    }

    /** An output whose sd over the priors is about 1. */
    private static String formula(Kind kind, int size, Random random) {
        IntFunction<String> term = k -> kind == Kind.RIDGE && k < 2
                ? "3 * (p0 * p1 - 1)"
                : kind == Kind.TWO_MODES && k == 0 ? "(16 * (p0 - 0.95)^2 - 1)" : "4 * (p" + k + " - 1)";
        Supplier<String> sum = () -> IntStream.range(0, size)
                .mapToObj(k -> term.apply(k) + " * " + 2 * (0.2 + random.nextDouble()) / Math.sqrt(size) + " * cos("
                        + 5 * random.nextDouble() + " * x + " + 2 * Math.PI * random.nextDouble() + ")")
                .collect(Collectors.joining(" + ", "(", ")"));
        return switch (kind) {
            case LINEAR, RIDGE, TWO_MODES -> sum.get();
            case SCATTER -> sum.get() + " + w * (0.5 + x)";
            default -> "2 * exp(0.3 * " + sum.get() + ") + 1.5 * tanh(0.5 * " + sum.get() + ")";
        };
    }
}
