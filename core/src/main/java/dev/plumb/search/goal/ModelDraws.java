package dev.plumb.search.goal;

import dev.plumb.emulator.InputSpace;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.probability.ModelMargin;
import dev.plumb.probability.Requirement;
import dev.plumb.probability.SampledStatistic;
import dev.plumb.probability.SmoothIndex;
import dev.plumb.probability.WeightedTail;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.execution.Evaluator;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One of a goal's plain statistics from a cheap model, on fixed weighted draws.
 *
 * @param side 1 if a larger value is worse, and -1 if a smaller one is
 * @param margin for a probability; otherwise null
 */
public record ModelDraws(
        Simulation simulation,
        Statistic statistic,
        int side,
        @Nullable ModelMargin margin,
        Matrix common,
        double[] weights)
        implements SampledStatistic, Serializable {

    /** The rarest tail that draws are chosen for; heuristic. */
    private static final double RAREST = 1e-10;
    /** The points for each dimension that are added to the search for a tail; heuristic. */
    private static final int PARTICLES_PER_DIMENSION = 20;
    /** A mean takes one draw for this many of a tail's; heuristic. */
    private static final int MEAN_DIVISOR = 4;

    /**
     * On draws that suit some designs.
     *
     * @param level of the quantile that matters, as in {@link SampledGoal#level}
     * @param runs counts those that choosing the draws takes
     */
    static ModelDraws of(
            Simulation simulation,
            Statistic statistic,
            int side,
            double level,
            List<double[]> designs,
            int count,
            long seed,
            LongConsumer runs) {
        boolean varies = statistic.names().stream().anyMatch(simulation::varies);
        InputSpace space = InputSpace.of(simulation);
        int dimension = simulation.random().size();
        ModelMargin margin = statistic.isProbability()
                ? ModelMargin.of(simulation, designs.get(0), new Requirement(statistic.event(), side, ""))
                : null;
        runs.accept(margin == null ? 0 : ModelMargin.SCALING_RUNS);
        double tail = Double.isNaN(level) ? (margin == null ? 1 : RAREST) : Math.min(level, 1 - level);
        ImportanceDensity density = !varies || tail >= ImportanceDensity.RARE
                ? ImportanceDensity.standard(dimension)
                : ImportanceDensity.mixture(designs.stream()
                        .map(design -> ImportanceDensity.forTail(
                                normals -> {
                                    runs.accept(normals.rows());
                                    double[] values = new ModelDraws(
                                                    simulation,
                                                    statistic,
                                                    side,
                                                    margin,
                                                    space.common(normals),
                                                    new double[0])
                                            .values(design);
                                    return level > 0.5 ? Vectors.of(values.length, j -> -values[j]) : values;
                                },
                                dimension,
                                tail,
                                Double.isNaN(level),
                                ImportanceDensity.PARTICLES + PARTICLES_PER_DIMENSION * dimension,
                                seed))
                        .toList());
        ImportanceDensity.Draws draws = varies
                ? density.draw(statistic.kind() == Statistic.Kind.MEAN ? count / MEAN_DIVISOR : count, seed)
                : new ImportanceDensity.Draws(Matrix.zeros(1, dimension), new double[] {1});
        return new ModelDraws(simulation, statistic, side, margin, space.common(draws.points()), draws.weights());
    }

    /** At each draw, the margin or the quantity. One with no value lies far on the worse side. */
    private double[] values(double[] design) {
        Evaluator evaluator = new Evaluator(simulation).design(design);
        evaluator.prefetch(common.rows(), j -> evaluator.draw(common, j));
        int[] columns = margin != null
                ? statistic.event().columns(simulation.columns())
                : new int[] {simulation.column(statistic.name())};
        return Vectors.of(common.rows(), j -> {
            double[] row = evaluator.draw(common, j).runOrNan();
            return margin != null
                    ? margin.ofRun(row, columns)
                    : Double.isFinite(row[columns[0]]) ? row[columns[0]] : side * ModelMargin.UNDEFINED;
        });
    }

    @Override
    public List<Estimate> quantile(Query query, double level) {
        return query.each(design -> Estimate.exact(WeightedTail.quantile(values(design), weights, level)));
    }

    @Override
    public Estimate smoothIndex(double[] design, double standardErrors) {
        double[] margins = values(design);
        SmoothIndex index = SmoothIndex.of(
                Arrays.stream(margins)
                        .map(value -> Math.abs(value) < ModelMargin.UNDEFINED ? value : 0)
                        .toArray(),
                weights);
        return Estimate.exact(index.aboveZero(Vectors.of(margins.length, j -> -margins[j])));
    }

    /** NaN if draws with no value make it infinitely bad. */
    @Override
    public List<Estimate> at(Query query) {
        return query.each(this::at);
    }

    private Estimate at(double[] design) {
        double[] all = values(design);
        int[] kept = IntStream.range(0, all.length)
                .filter(j -> !simulation.ignoresFailures() || Math.abs(all[j]) < ModelMargin.UNDEFINED)
                .toArray();
        double[] values = Vectors.pick(all, kept);
        double value = values.length == 0
                ? Double.NaN
                : switch (statistic.kind()) {
                    case SD -> values.length < 2 ? 0 : Vectors.sd(values);
                    case QUANTILE -> WeightedTail.quantile(values, Vectors.pick(weights, kept), statistic.level());
                    case CVAR -> WeightedTail.mean(values, Vectors.pick(weights, kept), statistic.level());
                    default -> Vectors.mean(values);
                };
        return Estimate.exact(Math.abs(value) < Math.sqrt(ModelMargin.UNDEFINED) ? value : Double.NaN);
    }
}
