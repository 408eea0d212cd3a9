package dev.plumb.benchmarks;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Model;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Variable;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * A reliability problem whose output is not smooth, made up from a seed. The design t must exceed a demand h(u) of two to
 * six standard normals, with some chance. The simulator reports t - h(u) only in a rough form.
 *
 * @param demands of many draws, ascending; infinite where the simulator crashes
 */
record RoughProblem(Kind kind, Simulation simulation, Goal goal, int budget, double[] demands) {
    private static final int DRAWS = 2_000_000;

    /** How the output is rough. */
    enum Kind {
        CLIPPED,
        ROUNDED,
        TWO_VALUED,
        WORST_OF_SEVERAL,
        JUMPS,
        CRASHES
    }

    static RoughProblem of(long seed) {
        UniformRandomProvider random = RandomStreams.of(seed, "rough problem", 0);
        Kind kind = Kind.values()[(int) (seed % Kind.values().length)];
        int size = 2 + random.nextInt(5);
        double allowed = Math.pow(10, -random.nextDouble(1.3, 3));
        ToDoubleFunction<double[]> demand = demand(kind, size, allowed, random);
        Gaussians normals = new Gaussians(seed, "truth", 0);
        double[] demands = Vectors.of(DRAWS, i -> demand.applyAsDouble(normals.vector(size)));
        Arrays.sort(demands);
        double best = demands[(int) ((1 - allowed) * DRAWS)];
        RandomInputs.Builder inputs = RandomInputs.builder();
        IntStream.rangeClosed(1, size).forEach(k -> inputs.add("u" + k, Distribution.normal(0, 1)));
        Report report = report(kind, random);
        DesignSpace space =
                DesignSpace.of(Variable.between("t", best - random.nextDouble(1, 4), best + random.nextDouble(2, 5)));
        RandomInputs built = inputs.build();
        return new RoughProblem(
                kind,
                new Simulation(space, built, new Simulator(built.names(), demand, report.ofMargin())),
                Goal.minimize("t", "P(" + report.event() + ") >= " + (1 - allowed)),
                40 + 8 * size,
                demands);
    }

    /** A plane with unit slope about 5, bent a little. */
    private static ToDoubleFunction<double[]> smooth(int size, UniformRandomProvider random) {
        double[] along = direction(size, random);
        double[] across = direction(size, random);
        double bend = random.nextDouble(-0.1, 0.15);
        double growth = random.nextDouble(0.01, 0.2);
        return u ->
                5 + Math.expm1(growth * Vectors.dot(along, u)) / growth + bend * Math.pow(Vectors.dot(across, u), 2);
    }

    private static double[] direction(int size, UniformRandomProvider random) {
        double[] direction = new Gaussians(random).vector(size);
        return Vectors.in(Vectors.norm(direction), direction);
    }

    private static ToDoubleFunction<double[]> demand(
            Kind kind, int size, double allowed, UniformRandomProvider random) {
        ToDoubleFunction<double[]> first = smooth(size, random);
        double[] across = direction(size, random);
        return switch (kind) {
            case WORST_OF_SEVERAL -> {
                ToDoubleFunction<double[]> worst = first;
                for (int more = 1 + random.nextInt(3); more > 0; more--) {
                    ToDoubleFunction<double[]> earlier = worst;
                    ToDoubleFunction<double[]> other = smooth(size, random);
                    double lower = random.nextDouble();
                    worst = u -> Math.max(earlier.applyAsDouble(u), other.applyAsDouble(u) - lower);
                }
                yield worst;
            }
            case JUMPS -> {
                double edge = random.nextDouble(0, 2);
                double jump = random.nextDouble(0.3, 1.5);
                yield u -> first.applyAsDouble(u) + (Vectors.dot(across, u) > edge ? jump : 0);
            }
            case CRASHES -> {
                double edge = -Normal.quantile(allowed * random.nextDouble(0.05, 0.4));
                yield u -> Vectors.dot(across, u) > edge ? Double.POSITIVE_INFINITY : first.applyAsDouble(u);
            }
            default -> first;
        };
    }

    /** The output for a margin, and the event that says of it that the margin is positive. */
    private record Report(DoubleUnaryOperator ofMargin, String event) {}

    private static Report report(Kind kind, UniformRandomProvider random) {
        double size = random.nextDouble(0.3, 1.2);
        int form = random.nextInt(3);
        return switch (kind) {
            case CLIPPED ->
                List.of(
                                new Report(margin -> Math.max(0, margin), "y > 0"),
                                new Report(margin -> Math.max(0, -margin), "y <= 0"),
                                new Report(margin -> Math.min(size, margin), "y >= 0"))
                        .get(form);
            case ROUNDED ->
                form == 0
                        ? new Report(margin -> Math.ceil(margin / size), "y > 0")
                        : new Report(margin -> Math.floor(margin / size) / 10, "y >= 0");
            case TWO_VALUED ->
                new Report(
                        margin -> margin > 0 ? 1 : 0,
                        List.of("y > 0", "y >= 1", "y == 1").get(form));
            default -> new Report(margin -> margin, "y >= 0");
        };
    }

    private record Simulator(List<String> random, ToDoubleFunction<double[]> demand, DoubleUnaryOperator ofMargin)
            implements Model {
        @Override
        public List<String> inputs() {
            return Stream.concat(Stream.of("t"), random.stream()).toList();
        }

        @Override
        public List<String> outputs() {
            return List.of("y");
        }

        @Override
        public void evaluate(double[] inputs, double[] outputs) {
            double margin = inputs[0] - demand.applyAsDouble(Arrays.copyOfRange(inputs, 1, inputs.length));
            outputs[0] = Double.isFinite(margin) ? ofMargin.applyAsDouble(margin) : Double.NaN;
        }
    }

    double allowed() {
        return 1 - goal.constraints().get(0).bound();
    }

    /** The least safe design. */
    double best() {
        return demands[(int) ((1 - allowed()) * DRAWS)];
    }

    /** The true chance of failing at a design, with the error of the draws. */
    Estimate failure(double design) {
        double share = (DRAWS + 1.0 + Arrays.binarySearch(demands, Math.nextUp(design))) / DRAWS;
        return Estimate.normal(share, Math.sqrt((share + 1.0 / DRAWS) / DRAWS));
    }
}
