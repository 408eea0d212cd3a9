package dev.plumb.sampling;

import dev.plumb.manifold.Pca;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import dev.plumb.problem.Variable;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Conditions a sampler on a {@link Request}.
 *
 * @param plain the sampler for the table as it is, in one block
 */
public record Conditioner(Runs table, TableSampler plain, FitSettings settings, Fanout fanout, Journal journal) {
    /** Rows that are weighed for a target, and that measure what was reached; heuristic. */
    private static final int POOL = 20_000;
    /** Weights must leave this many of them; and they are then blurred by this share of their spread. Heuristic. */
    private static final double MIN_POOL = 50;

    private static final double BLUR = 0.1;
    /**
     * The blurs that are tried on measurements, the most of those that are compared, and the weight of a normal law
     * beside the others; heuristic.
     */
    private static final int BLURS = 10;

    private static final double LEAST_BLUR = 0.04;
    private static final double MOST_BLUR = 0.7;
    private static final int MAX_COMPARED = 500;
    private static final double LONELY = 0.5;
    /** The most corrections of a target, and the error in standard deviations that ends them; heuristic. */
    private static final int MAX_RERUNS = 10;

    private static final double TOLERANCE = 0.004;
    /** A larger error than this is warned of; heuristic. */
    private static final double MISSED = 0.05;
    /** Target values at which the real rows are weighed; heuristic. */
    private static final int PROBES = 200;
    /** A target is an extrapolation if this share of its values are far from every row; heuristic. */
    private static final double FAR_SHARE = 0.1;
    /** Past this share the other columns follow straight lines, with this reach; heuristic. */
    private static final double MOSTLY_FAR = 0.5;

    private static final double STRAIGHT_REACH = 0.7;
    private static final String CALIBRATE =
            "; if these are a simulator's runs, the verb calibrate fits it to measurements without that limit";

    /** Fewer real rows than this are warned of; heuristic. */
    private static final double FEW_ROWS = 10;

    /** A column's mean and sd, as asked for and as reached. NaN was not asked for. */
    public record Target(
            String column, double askedMean, double askedSd, double mean, double sd, double effectiveRows) {}

    /**
     * What came of a request.
     *
     * @param targets none for given values
     * @param effectiveRows how many of the table's rows stand behind the new ones
     * @param reruns how often the target columns were drawn again to correct them
     * @param reach for given values, the RMS distance from each to the real rows behind the result
     */
    public record Outcome(
            TableSampler sampler,
            List<Target> targets,
            double effectiveRows,
            boolean extrapolation,
            int reruns,
            double[] reach) {}

    /**
     * The rows to learn from, which must fit one block: for given values the nearest, and otherwise any. Refuses given
     * values that are far from every row.
     */
    static Runs rowsFor(Runs table, Request request, FitSettings settings, Journal journal) {
        int most = settings.manifold().blockRows();
        int[] rows = RandomStreams.subset(table.size(), most, RandomStreams.of(settings.seed(), "rows", 0));
        if (request instanceof Request.Given given) {
            for (int k = 0; k < given.columns().length; k++) {
                InputException.require(
                        given.values()[k] == Math.rint(given.values()[k])
                                || Arrays.stream(table.designs().column(given.columns()[k]))
                                        .anyMatch(value -> value != Math.rint(value)),
                        Text.quote(table.space().get(given.columns()[k]).name()),
                        "a whole number, as it is in every row",
                        given.values()[k]);
            }
            double[] distances = DataSupport.of(table, given.columns()).distances(given.values());
            int nearest = Vectors.argMin(distances);
            if (distances[nearest] > 1) {
                DesignSpace columns = new DesignSpace(Arrays.stream(given.columns())
                        .mapToObj(table.space()::get)
                        .toList());
                throw new InputException("no row of the table is near " + columns.describe(given.values())
                        + (Double.isFinite(distances[nearest])
                                ? "; the nearest has "
                                        + columns.describe(
                                                Vectors.pick(table.designs().row(nearest), given.columns()))
                                : "")
                        + ", so it cannot say what goes with that");
            }
            int[] shuffled = RandomStreams.shuffled(table.size(), RandomStreams.of(settings.seed(), "rows", 0));
            rows = Arrays.stream(Vectors.order(Vectors.pick(distances, shuffled)))
                    .limit(most)
                    .map(i -> shuffled[i])
                    .sorted()
                    .toArray();
        }
        if (rows.length < table.size()) {
            journal.note("of the " + table.size() + " rows, " + most
                    + (request instanceof Request.Given ? " nearest to the given values" : " taken at random")
                    + " are used; manifold.block-rows sets that");
        }
        return table.pick(rows);
    }

    Outcome to(Request request) {
        int[] columns = request.columns();
        if (request instanceof Request.Given given) {
            return outcome(TargetDistribution.exactly(table, columns, given.values()), Optional.empty(), 0);
        }
        Request.Moments asked;
        TargetDistribution targetLaw;
        if (request instanceof Request.Measured measured) {
            Matrix rows = measured.rows();
            boolean[] labels = new boolean[columns.length];
            IntStream.range(0, columns.length)
                    .forEach(k -> labels[k] = table.space().get(columns[k]).categorical());
            asked = new Request.Moments(
                    columns,
                    Vectors.of(columns.length, k -> labels[k] ? Double.NaN : Vectors.mean(rows.column(k))),
                    Vectors.of(
                            columns.length,
                            k -> labels[k] || rows.rows() < 2 ? Double.NaN : Vectors.sd(rows.column(k))));
            targetLaw = TargetDistribution.smoothed(
                    table, columns, rows, Vectors.filled(rows.rows(), 1.0 / rows.rows()), blur(rows));
        } else {
            asked = (Request.Moments) request;
            targetLaw = tilted(asked);
        }
        int reruns = 0;
        for (; reruns < MAX_RERUNS && error(targetLaw, asked, true) > TOLERANCE; reruns++) {
            targetLaw = corrected(targetLaw, asked);
        }
        if (error(targetLaw, asked, false) > MISSED && request instanceof Request.Moments) {
            journal.warn(
                    "the targets could not all be reached with the values that their columns can take; result.json has what was");
        }
        return outcome(targetLaw, Optional.of(asked), reruns);
    }

    /**
     * The blur under which each measurement is likeliest, given the others. It is slight where they cluster or lie on
     * a curve.
     */
    private static double blur(Matrix measurements) {
        Matrix some = measurements.pickRows(
                RandomStreams.subset(measurements.rows(), MAX_COMPARED, RandomStreams.of(0, "blur", 0)));
        Pca pca = Pca.of(some);
        if (pca.rank() == 0 || some.rows() <= pca.rank() + 2) {
            return MOST_BLUR;
        }
        Matrix points = pca.whiten(some);
        double[] blurs = Vectors.of(BLURS, k -> MOST_BLUR * Math.pow(LEAST_BLUR / MOST_BLUR, k / (BLURS - 1.0)));
        return blurs[
                Vectors.argMin(Arrays.stream(blurs)
                        .map(blur -> {
                            Matrix centres = points.scaled(Math.sqrt(1 - blur * blur));
                            // One lonely measurement must not blur all the others, so each keeps a least likelihood.
                            return IntStream.range(0, points.rows())
                                    .mapToDouble(i ->
                                            -Math.log(LONELY * Math.exp(-Vectors.dot(points.row(i), points.row(i)) / 2)
                                                    + IntStream.range(0, points.rows())
                                                                    .filter(j -> j != i)
                                                                    .mapToDouble(j -> Math.exp(
                                                                            -points.squaredDistance(i, centres, j)
                                                                                    / (2 * blur * blur)))
                                                                    .sum()
                                                            / Math.pow(blur, pca.rank())
                                                    + Double.MIN_NORMAL))
                                    .sum();
                        })
                        .toArray())];
    }

    /** The table's own law, weighed; or, if its rows do not reach the targets, a normal law. */
    private TargetDistribution tilted(Request.Moments asked) {
        int[] columns = asked.columns();
        Matrix pool = Matrix.stack(fanout.map(
                "chains",
                plain,
                (POOL + table.size() - 1) / table.size(),
                (sampler, chain) -> sampler.sample(chain).pickColumns(columns)));
        return ExponentialTilting.weights(pool, asked)
                .filter(weights -> Weights.effective(weights) >= MIN_POOL)
                .map(weights -> TargetDistribution.smoothed(table, columns, pool, weights, BLUR))
                .orElseGet(() -> TargetDistribution.smoothed(
                        table,
                        columns,
                        table.designs().pickColumns(columns),
                        Vectors.filled(table.size(), 1.0 / table.size()),
                        1));
    }

    private Matrix values(TargetDistribution targetLaw, int count) {
        return targetLaw.draw(count, new Gaussians(settings.seed(), "wished values", 0));
    }

    /** The largest miss, in standard deviations; if asked, only of the columns that can be moved. */
    private double error(TargetDistribution targetLaw, Request.Moments asked, boolean movable) {
        Matrix values = values(targetLaw, POOL);
        return IntStream.range(0, values.columns())
                .filter(k -> !movable || !targetLaw.variables().get(k).discrete())
                .boxed()
                .flatMapToDouble(k -> {
                    double sd = Vectors.sd(values.column(k));
                    double scale = Math.max(
                            asked.sds()[k] > 0 ? asked.sds()[k] : sd,
                            TOLERANCE * Vectors.sd(table.designs().column(asked.columns()[k])));
                    return DoubleStream.of(Vectors.mean(values.column(k)) - asked.means()[k], sd - asked.sds()[k])
                            .map(miss -> Math.abs(miss) / scale);
                })
                .filter(miss -> !Double.isNaN(miss))
                .max()
                .orElse(0);
    }

    /** Shifted and stretched by what signs, rounding and a normal stand-in leave wrong. */
    private TargetDistribution corrected(TargetDistribution targetLaw, Request.Moments asked) {
        Matrix values = values(targetLaw, POOL);
        TargetDistribution moved = targetLaw;
        for (int k = 0; k < values.columns(); k++) {
            double mean = Vectors.mean(values.column(k));
            double factor = asked.sds()[k] / Vectors.sd(values.column(k));
            moved = targetLaw.variables().get(k).discrete()
                    ? moved
                    : moved.moved(
                            k,
                            mean,
                            Double.isFinite(factor) ? factor : 1,
                            Double.isNaN(asked.means()[k]) ? 0 : asked.means()[k] - mean);
        }
        return moved;
    }

    private Outcome outcome(TargetDistribution targetLaw, Optional<Request.Moments> asked, int reruns) {
        int[] columns = targetLaw.columns();
        Matrix probes = values(targetLaw, asked.isEmpty() ? 1 : PROBES);
        double far = DataSupport.of(table, columns).farShare(probes);
        Matrix rows = Matrix.of(
                probes.rows(),
                table.space().size(),
                (i, k) -> IntStream.range(0, columns.length)
                        .filter(a -> columns[a] == k)
                        .mapToDouble(a -> probes.get(i, a))
                        .findFirst()
                        .orElse(table.space().get(k).lower()));
        List<TableSampler.Part> parts = plain.parts().stream()
                .map(part -> conditioned(part, columns, far > MOSTLY_FAR))
                .toList();
        Map<TableSampler.Part, double[]> behind = new IdentityHashMap<>();
        List<double[]> weights = Arrays.stream(columns)
                .mapToObj(column -> behind.computeIfAbsent(
                        parts.stream()
                                .filter(part -> Arrays.binarySearch(part.places(), column) >= 0)
                                .findFirst()
                                .orElseThrow(),
                        part -> weights(part, rows)))
                .toList();
        double[] effective = weights.stream().mapToDouble(Weights::effective).toArray();
        boolean outside = asked.isPresent()
                && (far > FAR_SHARE
                        || IntStream.range(0, columns.length)
                                .anyMatch(k -> asked.get().means()[k]
                                                < targetLaw.variables().get(k).lower()
                                        || asked.get().means()[k]
                                                > targetLaw.variables().get(k).upper()));
        if (outside) {
            journal.warn("the target is an extrapolation: " + Text.percent(far)
                    + " of the values that it asks for lie far from every row of the table, so what goes with them is a guess"
                    + CALIBRATE);
        } else if (Vectors.min(effective) < FEW_ROWS) {
            journal.warn("only about " + Text.number(Vectors.min(effective), 2)
                    + " of the table's rows stand behind these, so their mean and their scatter are rough" + CALIBRATE);
        }
        Matrix reached = values(targetLaw, POOL);
        return new Outcome(
                new TableSampler(plain.space(), parts, targetLaw, plain.total(), plain.seed()),
                asked.map(moments -> IntStream.range(0, columns.length)
                                .mapToObj(k -> {
                                    Variable column = targetLaw.variables().get(k);
                                    return new Target(
                                            column.name(),
                                            moments.means()[k],
                                            moments.sds()[k],
                                            column.categorical() ? Double.NaN : Vectors.mean(reached.column(k)),
                                            column.categorical() ? Double.NaN : Vectors.sd(reached.column(k)),
                                            effective[k]);
                                })
                                .toList())
                        .orElse(List.of()),
                Vectors.min(effective),
                outside,
                reruns,
                asked.isPresent()
                        ? new double[0]
                        : Vectors.of(
                                columns.length,
                                k -> Math.sqrt(Vectors.dot(
                                        weights.get(k),
                                        Arrays.stream(table.designs().column(columns[k]))
                                                .map(value -> Math.pow(value - probes.get(0, k), 2))
                                                .toArray()))));
    }

    private TableSampler.Part conditioned(TableSampler.Part part, int[] columns, boolean straight) {
        Block block = part.blockSamplers().get(0).block();
        int[] given = block.columns()
                .featuresOf(Arrays.stream(columns)
                        .map(column -> Arrays.binarySearch(part.places(), column))
                        .filter(place -> place >= 0)
                        .toArray());
        if (given.length == 0) {
            return part;
        }
        Block open = straight ? new Block(block.columns().unbounded(), block.points()) : block;
        Conditional conditional = straight
                ? Conditional.of(
                        BlockSampler.local(open, MoveSettings.local(0, STRAIGHT_REACH, 0), Optional.empty())
                                .orElseThrow(),
                        given)
                : Conditional.chosen(block, given, settings, fanout);
        return new TableSampler.Part(part.places(), List.of(conditional.blockSampler()), conditional);
    }

    /** Each real row's mean weight over some target rows. */
    private double[] weights(TableSampler.Part part, Matrix rows) {
        Conditional conditional = Objects.requireNonNull(part.conditional());
        Matrix points = TableSampler.points(part, rows);
        double[] mean = new double[table.size()];
        for (int i = 0; i < points.rows(); i++) {
            mean = Vectors.plus(mean, 1.0 / points.rows(), conditional.weights(points.row(i)));
        }
        return mean;
    }
}
