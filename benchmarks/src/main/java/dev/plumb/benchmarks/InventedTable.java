package dev.plumb.benchmarks;

import dev.plumb.gp.regression.Observations;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Variable;
import dev.plumb.surrogate.Runs;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/** Invented problems whose tables are as laboratories and sweeps make them. They have 1 to 5 variables and 30 to 160 rows. */
final class InventedTable {
    /** What sets a table apart. */
    enum Kind {
        PLAIN,
        /** Each response is missing from up to three quarters of the rows. */
        MISSING_CELLS,
        /** Each design is one specimen, read 2 to 6 times. The fit is not told. */
        SPECIMENS,
        /** 3 to 10 batches, each with a shift, which move along the first variable in half of the tables. */
        BATCHES,
        /** The best or the worst 10 to 40% of the objective's values give only a limit. */
        CENSORED,
        /** Each row has a standard error of its own, which it reports to within about 10%. */
        KNOWN_ERRORS,
        /** An exact grid over one variable and 1 to 3 switches, with a corner up to 1,000 times larger than the rest. */
        SWITCHES,
        /** Only 14 to 30 rows, and a constraint on a response that rises by orders of magnitude towards the best designs. */
        STEEP_RISE
    }

    private final InventedProblem base;
    private final Runs runs;
    private final UniformRandomProvider random;
    private final Gaussians normal;

    private InventedTable(long seed) {
        this.base = InventedProblem.of(seed, 5, 30, 160);
        this.runs = base.runs();
        this.random = RandomStreams.of(seed, "invented table", 0);
        this.normal = new Gaussians(random);
    }

    static InventedProblem of(Kind kind, long seed) {
        InventedTable maker = new InventedTable(seed);
        return switch (kind) {
            case PLAIN -> InventedProblem.of(seed);
            case MISSING_CELLS -> maker.base.with(maker.withGaps());
            case SPECIMENS -> maker.base.with(maker.ofSpecimens());
            case BATCHES -> maker.base.with(maker.inBatches());
            case CENSORED -> maker.base.with(maker.censored());
            case KNOWN_ERRORS -> maker.base.with(maker.withErrors());
            case SWITCHES -> maker.sweep();
            case STEEP_RISE -> maker.steepRise();
        };
    }

    private Runs table(Matrix designs, Matrix values, IntFunction<Observations> observations) {
        return new Runs(
                runs.space(),
                designs,
                runs.responses(),
                values,
                IntStream.range(0, values.columns()).mapToObj(observations).toList());
    }

    private Runs withGaps() {
        Matrix values = runs.values().copy();
        for (int r = 0; r < values.columns(); r++) {
            int gaps = Math.min(runs.size() - 12, (int) (random.nextDouble(0.2, 0.75) * runs.size()));
            for (int i : RandomStreams.subset(runs.size(), gaps, random)) {
                values.set(i, r, Double.NaN);
            }
        }
        return table(runs.designs(), values, r -> Observations.PLAIN);
    }

    /** The size of a response's noise, or of a twentieth of its spread if that is more. */
    private double noise(int response) {
        InventedProblem.Response own = response == 0 ? base.objective() : base.limit();
        return Math.max(
                Vectors.sd(runs.values().column(response)) / 20,
                Vectors.mean(Vectors.of(
                        runs.size(),
                        i -> own.spread().applyAsDouble(runs.designs().row(i)))));
    }

    private Runs ofSpecimens() {
        int readings = random.nextInt(2, 7);
        int specimens = Math.max(12, runs.size() / readings);
        int[] rows =
                IntStream.range(0, specimens * readings).map(i -> i / readings).toArray();
        double share = random.nextDouble(0.05, 0.6);
        double[] sds = Vectors.of(runs.responses().size(), r -> share * noise(r));
        return table(
                runs.designs().pickRows(rows),
                Matrix.of(rows.length, sds.length, (i, r) -> runs.values().get(rows[i], r) + sds[r] * normal.next()),
                r -> Observations.PLAIN);
    }

    private Runs inBatches() {
        int count = random.nextInt(3, 11);
        double drift = random.nextBoolean() ? 3 : 0;
        int[] order = Vectors.order(Vectors.of(
                runs.size(), i -> drift * runs.designs().get(i, 0) + random.nextDouble()));
        int[] batches = new int[order.length];
        IntStream.range(0, order.length).forEach(k -> batches[order[k]] = k * count / order.length);
        double size = random.nextDouble(0.1, 1);
        Matrix shifts = Matrix.of(
                count,
                runs.responses().size(),
                (b, r) -> size * Vectors.sd(runs.values().column(r)) * normal.next());
        return table(
                runs.designs(),
                Matrix.of(runs.size(), shifts.columns(), (i, r) -> runs.values().get(i, r) + shifts.get(batches[i], r)),
                r -> Observations.PLAIN.withBatches(batches));
    }

    private Runs censored() {
        int side = random.nextInt(3) == 0 ? 1 : -1;
        double[] objective = runs.values().column(0);
        double limit = Vectors.quantile(objective, 0.5 + side * random.nextDouble(0.1, 0.4));
        int[] sides = Arrays.stream(objective)
                .mapToInt(value -> side * (value - limit) > 0 ? side : 0)
                .toArray();
        return table(
                runs.designs(),
                Matrix.of(
                        runs.size(),
                        runs.responses().size(),
                        (i, r) ->
                                r == 0 && sides[i] != 0 ? limit : runs.values().get(i, r)),
                r -> r == 0 ? Observations.PLAIN.withSides(sides) : Observations.PLAIN);
    }

    private Runs withErrors() {
        double[] sizes = Vectors.of(runs.responses().size(), this::noise);
        Matrix errors = Matrix.of(runs.size(), sizes.length, (i, r) -> 2 * sizes[r] * Math.exp(normal.next()));
        return table(
                runs.designs(),
                Matrix.of(
                        runs.size(),
                        sizes.length,
                        (i, r) -> runs.values().get(i, r) + errors.get(i, r) * normal.next()),
                r -> Observations.PLAIN.withErrors(
                        Vectors.of(runs.size(), i -> errors.get(i, r) * Math.exp(0.1 * normal.next()))));
    }

    /** The response grows exponentially in some variables and as a power of others, and levels off at 100. */
    private InventedProblem steepRise() {
        int count = random.nextInt(2, 6);
        double[] rates = Vectors.of(count, k -> random.nextDouble(0.3, 1) * (k < 2 ? 5 : 1.5));
        boolean power = random.nextBoolean();
        ToDoubleFunction<double[]> bend = InventedFunction.of(
                InventedFunction.Shape.SMOOTH, IntStream.range(0, count).toArray(), random);
        ToDoubleFunction<double[]> rise = x -> Vectors.dot(
                        rates, Vectors.of(count, k -> k == 1 && power ? Math.log(0.1 + x[k]) / 2.4 + 0.3 : x[k] - 0.5))
                + 0.2 * bend.applyAsDouble(x);
        ToDoubleFunction<double[]> steep = x -> 100 / (1 + 60 * Math.exp(-rise.applyAsDouble(x)));
        ToDoubleFunction<double[]> cost =
                x -> -Math.tanh(rise.applyAsDouble(x) / 3) + 0.1 * bend.applyAsDouble(Vectors.of(count, k -> 1 - x[k]));
        double noise = random.nextDouble(0.08);
        Matrix designs = Matrix.of(random.nextInt(14, 31), count, (i, k) -> random.nextDouble());
        Matrix values = Matrix.of(
                designs.rows(),
                2,
                (i, r) -> r == 0
                        ? cost.applyAsDouble(designs.row(i)) + noise / 2 * normal.next()
                        : steep.applyAsDouble(designs.row(i)) * (1 + noise * normal.next()));
        return new InventedProblem(
                new Runs(
                        DesignSpace.box(new double[count], Vectors.filled(count, 1)),
                        designs,
                        List.of("y", "g"),
                        values),
                Goal.minimize("y", "g <= " + Vectors.quantile(values.column(1), random.nextDouble(0.5, 0.8))),
                InventedFunction.Shape.SMOOTH,
                InventedProblem.Noise.UNEVEN,
                count,
                new InventedProblem.Response(cost, x -> 0, base.objective().law()),
                new InventedProblem.Response(steep, x -> 0, base.objective().law()));
    }

    /** The variable may be set anywhere between its steps. Half of the sweeps seek the corner, and half the least value. */
    private InventedProblem sweep() {
        int switches = random.nextInt(1, 4);
        int steps = random.nextInt(9, 22);
        Matrix designs = Matrix.of(
                steps << switches,
                1 + switches,
                (i, k) -> k == 0 ? i % steps / (steps - 1.0) : (i / steps >> (k - 1)) & 1);
        ToDoubleFunction<double[]> level = InventedFunction.of(
                InventedFunction.Shape.SMOOTH,
                IntStream.rangeClosed(0, switches).toArray(),
                random);
        double onset = random.nextDouble(0.3, 0.8);
        double power = random.nextInt(1, 3);
        double corner = Math.pow(10, random.nextDouble(1, 3));
        double sign = random.nextBoolean() ? 1 : -1;
        ToDoubleFunction<double[]> mean = x -> sign
                * (Math.exp(0.3 * level.applyAsDouble(x))
                        + (Arrays.stream(x).skip(1).allMatch(on -> on == 1)
                                ? corner * Math.pow(Math.max(0, x[0] - onset) / (1 - onset), power)
                                : 0));
        DesignSpace space = new DesignSpace(IntStream.rangeClosed(0, switches)
                .mapToObj(k -> k == 0 ? Variable.between("x0", 0, 1) : Variable.oneOf("x" + k, 0, 1))
                .toList());
        InventedProblem.Response y =
                new InventedProblem.Response(mean, x -> 0, base.objective().law());
        return new InventedProblem(
                new Runs(
                        space,
                        designs,
                        List.of("y"),
                        Matrix.of(designs.rows(), 1, (i, r) -> mean.applyAsDouble(designs.row(i)))),
                Goal.minimize("y"),
                InventedFunction.Shape.KINKED,
                InventedProblem.Noise.NONE,
                1 + switches,
                y,
                y);
    }
}
