package dev.plumb.surrogate;

import dev.plumb.emulator.EmulatedFigures;
import dev.plumb.emulator.EmulatedOutput;
import dev.plumb.emulator.EmulatedStatistic;
import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.FailureModel;
import dev.plumb.emulator.InputSpace;
import dev.plumb.manifold.Ensemble;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.ValueRange;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * An {@link Emulator} as a surrogate: each statistic at a design is measured on draws of the random inputs.
 *
 * @param focus a design for which the draws of a large batch are chosen, such as the best; empty if there is none
 */
public record EmulatorSurrogate(Runs runs, Emulator emulator, Assumptions assumptions, double[] focus)
        implements Surrogate {
    /** Draws for each design of a batch that shares them; heuristic. */
    private static final int SHARED_DRAWS = 512;

    /** Draws in each block, and blocks, for a design that gets its own; heuristic. */
    private static final int OWN_DRAWS = 2048;

    private static final int OWN_BLOCKS = 4;

    /** Draws in each block for a design of a long table; heuristic. */
    private static final int MANY_DRAWS = 128;

    /** Designs that one task predicts on shared draws, and on their own; heuristic. */
    private static final int SHARED_PER_TASK = 128;

    private static final int OWN_PER_TASK = 8;

    /** Where each focused surrogate's tails lie, by its own array for the focus. A grid and many slices all need them. */
    private static final Map<double[], Map<Statistic, ImportanceDensity>> DENSITIES =
            Collections.synchronizedMap(new WeakHashMap<>());

    @Override
    public InputSpace inputs() {
        return emulator.space();
    }

    @Override
    public int tailRows() {
        return inputs().visible().length > 0 ? inputs().measured() : emulator.dimension() > 0 ? runs.size() : 0;
    }

    @Override
    public boolean extrapolates() {
        return true;
    }

    /** It takes formulas of its outputs draw by draw. */
    @Override
    public Runs needs(List<Statistic> statistics) {
        return runs;
    }

    @Override
    public EmulatorSurrogate focusedOn(double[] design) {
        return new EmulatorSurrogate(runs, emulator, assumptions, design.clone());
    }

    @Override
    public Estimator estimator() {
        return Estimator.EMULATOR;
    }

    /** It has no generated samples. */
    @Override
    public Ensemble ensemble() {
        return new Ensemble(List.of(), List.of());
    }

    /** A survey is only for show, so many limits share its draws. */
    private EmulatedFigures job(List<Statistic> parts) {
        long limits = parts.stream().filter(Statistic::isProbability).count();
        return focus.length > 0
                ? job(parts, SHARED_DRAWS / (int) Math.sqrt((double) Math.max(1, limits)), 1, Normal.Z95)
                : job(parts, OWN_DRAWS, OWN_BLOCKS, Normal.Z95);
    }

    private EmulatedFigures job(List<Statistic> parts, int draws, int blocks, double standardErrors) {
        int[] sides = new int[parts.size()];
        Arrays.fill(sides, -1);
        return new EmulatedFigures(emulator, FailureModel.NONE, parts, sides, draws, blocks, standardErrors, 0);
    }

    @Override
    public List<Figures> figuresOfMany(Matrix designs, List<Statistic> statistics, List<Statistic> withError) {
        List<Statistic> bounded = Statistic.parts(withError);
        List<Statistic> bare = Statistic.parts(statistics).stream()
                .filter(part -> !bounded.contains(part))
                .toList();
        List<List<Estimate>> withBounds =
                job(bounded, MANY_DRAWS, OWN_BLOCKS, Normal.Z95).atEach(designs);
        List<List<Estimate>> without =
                job(bare, 2 * OWN_BLOCKS * MANY_DRAWS, 1, 0).atEach(designs);
        return statistics.stream()
                .map(statistic -> FormulaFigures.combined(
                        statistic,
                        part -> withinRange(
                                part,
                                figures(
                                        part,
                                        bounded.contains(part)
                                                ? column(withBounds, bounded.indexOf(part))
                                                : column(without, bare.indexOf(part)))),
                        designs.rows()))
                .toList();
    }

    private static List<Estimate> column(List<List<Estimate>> rows, int index) {
        return rows.stream().map(row -> row.get(index)).toList();
    }

    @Override
    public double seconds(int designs) {
        List<Statistic> one = List.of(Statistic.mean(""));
        return designs
                * (designs > FEW && focus.length == 0 ? job(one, MANY_DRAWS, OWN_BLOCKS, 0) : job(one)).seconds()
                * emulator.outputs().size();
    }

    @Override
    public List<Figures> figures(Matrix designs, List<Statistic> statistics, Fanout fanout) {
        return estimate(designs, statistics, fanout);
    }

    @Override
    public List<Figures> estimate(Matrix designs, List<Statistic> statistics, Fanout fanout) {
        List<Statistic> parts = Statistic.parts(statistics);
        int perTask = focus.length > 0 ? SHARED_PER_TASK : OWN_PER_TASK;
        List<List<Figures>> pieces = fanout.map(
                "surrogate",
                this,
                Math.max(1, (designs.rows() + perTask - 1) / perTask),
                (own, task) -> own.measure(
                        designs.rowRange(task * perTask, Math.min(designs.rows(), (task + 1) * perTask)), parts));
        List<Figures> figures = IntStream.range(0, parts.size())
                .mapToObj(s -> withinRange(
                        parts.get(s),
                        Figures.join(pieces.stream().map(piece -> piece.get(s)).toList())))
                .toList();
        return statistics.stream()
                .map(statistic ->
                        FormulaFigures.combined(statistic, part -> figures.get(parts.indexOf(part)), designs.rows()))
                .toList();
    }

    private Figures withinRange(Statistic part, Figures figures) {
        ValueRange range = emulator.levels(part.name()).range();
        return range.limited() && !part.isProbability() && part.kind() != Statistic.Kind.SD
                ? new Figures(
                        Arrays.stream(figures.value()).map(range::nearest).toArray(),
                        figures.error(),
                        false,
                        range.least(),
                        range.most())
                : figures;
    }

    private List<Figures> measure(Matrix designs, List<Statistic> parts) {
        EmulatedFigures job = job(parts);
        List<List<Estimate>> found = focus.length > 0
                ? job.along(focus, DENSITIES.computeIfAbsent(focus, key -> new ConcurrentHashMap<>()), designs)
                : IntStream.range(0, designs.rows())
                        .mapToObj(i -> job.at(designs.row(i), Fanout.LOCAL))
                        .toList();
        return IntStream.range(0, parts.size())
                .mapToObj(s -> figures(parts.get(s), focus.length > 0 ? found.get(s) : column(found, s)))
                .toList();
    }

    private Figures figures(Statistic part, List<Estimate> found) {
        Figures figures = Figures.blank(found.size(), part);
        DoubleUnaryOperator kept = one ->
                part.isProbability() ? Vectors.clamp(one, EmulatedStatistic.RAREST, 1 - EmulatedStatistic.RAREST) : one;
        for (int i = 0; i < found.size(); i++) {
            Estimate value = EmulatedFigures.ofEvent(part, -1, found.get(i));
            double centre = figures.onErrorScale(kept.applyAsDouble(value.estimate()));
            figures.value()[i] = kept.applyAsDouble(value.estimate());
            // Among a batch's few draws an end may have no draw on its rare side, and then says nothing of the error.
            DoubleUnaryOperator gap = end -> focus.length > 0 && part.isProbability() && kept.applyAsDouble(end) != end
                    ? 0
                    : Math.abs(figures.onErrorScale(kept.applyAsDouble(end)) - centre);
            figures.error()[i] =
                    Math.max(gap.applyAsDouble(value.lower()), gap.applyAsDouble(value.upper())) / Normal.Z95;
        }
        return figures;
    }

    /** Each design beside the random inputs that go with its own row of normals. */
    private Matrix inputs(Matrix designs, Matrix normals) {
        Matrix common = emulator.space().common(normals);
        return Matrix.stack(IntStream.range(0, designs.rows())
                .mapToObj(i -> emulator.space().at(designs.row(i), common.rowRange(i, i + 1)))
                .toList());
    }

    @Override
    public Matrix errorCorrelation(String response, Matrix designs) {
        Matrix covariance = emulator.outputs()
                .get(runs.column(response))
                .covariance(inputs(designs, Matrix.zeros(designs.rows(), emulator.dimension())));
        return Matrix.of(
                designs.rows(),
                designs.rows(),
                (i, j) -> i == j
                        ? 1
                        : covariance.get(i, j)
                                / Math.sqrt(Math.max(Double.MIN_NORMAL, covariance.get(i, i) * covariance.get(j, j))));
    }

    @Override
    public Matrix generated(int count) {
        Matrix designs = runs.designs()
                .pickRows(IntStream.range(0, count).map(i -> i % runs.size()).toArray());
        Gaussians random = new Gaussians(0, "generated", 0);
        Matrix inputs = inputs(designs, random.matrix(count, emulator.dimension()));
        return designs.beside(Matrix.ofColumns(
                emulator.outputs().stream()
                        .map(output -> Arrays.stream(output.mean(inputs))
                                .map(mean -> output.restore(mean + output.noise() * random.next()))
                                .toArray())
                        .toList(),
                count));
    }

    /** The emulator's error on each run when that is left out, after a constant's. */
    public List<Validation> validations() {
        return List.of(
                validation(Fit.CONSTANT, (r, values) -> {
                    double sum = values.length * Vectors.mean(values);
                    return Vectors.of(values.length, i -> (sum - values[i]) / (values.length - 1));
                }),
                validation(
                        estimator().text(),
                        (r, values) -> emulator.outputs().get(r).heldOut(values)));
    }

    /** From a way to predict each measured value of a response from the others. */
    private Validation validation(String candidate, BiFunction<Integer, double[], double[]> heldOut) {
        Matrix predicted = runs.values().copy();
        for (int r = 0; r < predicted.columns(); r++) {
            int[] rows = runs.measured(r);
            double[] own = heldOut.apply(r, runs.measuredValues(r));
            for (int k = 0; k < rows.length; k++) {
                predicted.set(rows[k], r, own[k]);
            }
        }
        return Validation.of(candidate, List.of(runs), List.of(predicted), runs);
    }

    /** It must explain over half of the variance there. A sharp peak is missed by a factor, however well it is placed. */
    @Override
    public boolean followsWarped(int response) {
        EmulatedOutput output = emulator.outputs().get(response);
        return output.process().warp().side() != 0
                && !output.process().hasIntervals()
                && Vectors.rms(output.heldOutResiduals()) < Math.sqrt(0.5);
    }

    /** Whether a statistic rests on an output that it cannot predict from the random inputs, so that its tails are unknown. */
    public boolean cannotPredict(Statistic statistic) {
        return inputs().visible().length > 0
                && !Collections.disjoint(
                        new Fit(this, validations()).weakResponses(),
                        Quantities.sources(statistic.names(), emulator.columns()::contains));
    }
}
