package dev.plumb.surrogate;

import dev.plumb.emulator.CurveBasis;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Statistic;
import dev.plumb.surrogate.response.ResponseLaw;
import dev.plumb.surrogate.response.ResponseModel;
import dev.plumb.surrogate.response.WeightedSample;
import dev.plumb.surrogate.validation.EstimatorComparison;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The law of a whole curve at any design, from a table whose random inputs were not recorded. Each score of the curve's
 * basis gets a location and a noise, and the chains learn the joint law of what those leave, which is far from normal where
 * curves shift along their axis.
 *
 * @param scores empty if every run gave the same curve
 */
public record LearntCurve(CurveBasis basis, Optional<ResidualSurrogate> scores) {
    /** The most components, and the share of the variance that they may leave; heuristic. */
    private static final int MAX_COMPONENTS = 10;

    private static final double LEFT = 2e-4;

    /** The most runs, and the effort of each score's fit; heuristic. */
    private static final int MAX_RUNS = 2000;

    private static final double EFFORT = 0.2;

    /** Positive curves are learnt as logarithms if the spread of those is at least this at the usual point, and nowhere above that; heuristic. */
    private static final double WIDE = 0.25;

    private static final double WILD = 1.5;

    /** From each run's design and curve. */
    public static LearntCurve of(DesignSpace space, Matrix designs, Matrix all, FitSettings settings, Fanout fanout) {
        int[] rows = RandomStreams.subset(all.rows(), MAX_RUNS, RandomStreams.of(settings.seed(), "curves", 0));
        Matrix curves = all.pickRows(rows);
        double[] spreads = Vectors.of(
                curves.columns(),
                t -> Vectors.sd(Arrays.stream(curves.column(t)).map(Math::log).toArray()));
        boolean log =
                Vectors.min(curves.data()) > 0 && Vectors.quantile(spreads, 0.5) > WIDE && Vectors.max(spreads) < WILD;
        CurveBasis basis = CurveBasis.of(curves, log, MAX_COMPONENTS, LEFT);
        if (basis.size() == 0) {
            return new LearntCurve(basis, Optional.empty());
        }
        Runs runs = new Runs(
                space,
                designs.pickRows(rows),
                IntStream.range(0, basis.size()).mapToObj(k -> "score " + k).toList(),
                basis.scores(curves));
        List<ResponseModel> models = EstimatorComparison.quickModels(runs, EFFORT, fanout);
        FitSettings own = new FitSettings(
                Estimator.RESIDUAL, settings.manifold(), settings.forFold(0).chains(), settings.seed());
        return new LearntCurve(basis, Optional.of(ResidualSurrogate.of(runs, models, own, fanout, Journal.silent())));
    }

    /** This many curves at a design. */
    public Matrix draws(double[] design, int count) {
        return draws(
                design,
                scores.map(own -> near(design, own.ensemble().thinned(Math.max(count, WeightedSample.COUNT)), count))
                        .orElse(Matrix.zeros(count, 0)));
    }

    /** This many residuals of the scores at a design, from rows that hold the features and then the residuals. */
    public Matrix near(double[] design, Matrix rows, int count) {
        ResidualSurrogate own = scores.orElseThrow();
        int size = own.encoding().size();
        return new WeightedSample(
                        rows.columnRange(0, size),
                        rows.columnRange(size, rows.columns()),
                        own.bandwidth() > 0 ? own.bandwidth() : Double.POSITIVE_INFINITY)
                .at(own.encoding().features(Matrix.ofRow(design)), 0)
                .rows(count);
    }

    /** The curve at a design for each row of standardised residuals. */
    public Matrix draws(double[] design, Matrix residuals) {
        List<ResponseLaw> laws = scores.stream()
                .flatMap(own -> own.models().stream()
                        .<ResponseLaw>map(model -> model.at(own.encoding().features(Matrix.ofRow(design)))
                                .get(0)))
                .toList();
        return basis.curves(
                Matrix.of(residuals.rows(), laws.size(), (i, k) -> laws.get(k).at(residuals.get(i, k))),
                new Gaussians(0, "cut", 0).vector(residuals.rows()));
    }

    /** The standard error at each point of the mean curve at a design, given that curve. */
    public double[] errors(double[] design, double[] mean) {
        return basis.errors(
                mean,
                scores.stream()
                        .flatMap(own -> own
                                .estimate(
                                        Matrix.ofRow(design),
                                        own.runs().responses().stream()
                                                .map(Statistic::mean)
                                                .toList(),
                                        Fanout.LOCAL)
                                .stream())
                        .mapToDouble(figures -> figures.error()[0])
                        .toArray());
    }
}
