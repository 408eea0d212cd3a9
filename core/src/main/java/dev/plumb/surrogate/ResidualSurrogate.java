package dev.plumb.surrogate;

import dev.plumb.gp.regression.InducingRows;
import dev.plumb.manifold.Ensemble;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Event;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Statistic;
import dev.plumb.surrogate.response.JointProbability;
import dev.plumb.surrogate.response.LocationRefit;
import dev.plumb.surrogate.response.ResidualBandwidth;
import dev.plumb.surrogate.response.ResidualQuantiles;
import dev.plumb.surrogate.response.ResponseLaw;
import dev.plumb.surrogate.response.ResponseModel;
import dev.plumb.surrogate.response.SamplingError;
import dev.plumb.surrogate.response.WeightedSample;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The usual surrogate. Gaussian processes give each response's centre (location) and the size of its noise. PLoM, held
 * to the data's mean and covariance, gives the joint distribution of the design and the standardised residuals.
 *
 * <p>The chains do not affect a mean or an sd. They shape only quantiles, cvar and probabilities.
 *
 * @param ensemble its columns are the features, then the residuals
 * @param bandwidth over which the residuals' law changes with the design; zero if one law serves everywhere
 */
public record ResidualSurrogate(
        Runs runs,
        FeatureEncoder encoding,
        List<ResponseModel> models,
        Ensemble ensemble,
        double bandwidth,
        Assumptions assumptions)
        implements Surrogate {
    /** Designs that one task predicts. At a power of two, the products would use the cache badly. */
    private static final int DESIGNS_PER_TASK = 496;

    static ResidualSurrogate of(
            Runs runs, List<ResponseModel> models, FitSettings settings, Fanout fanout, Journal journal) {
        FeatureEncoder encoding = FeatureEncoder.of(runs);
        Matrix features = encoding.features(runs.designs());
        Matrix residuals = JointResiduals.of(runs, models);
        double bandwidth = ResidualBandwidth.choose(
                features,
                residuals.pickColumns(IntStream.range(0, models.size())
                        .filter(r -> models.get(r).noisy())
                        .toArray()));
        // Only about one generated row is kept for each real one, so the blocks share the chains.
        int blocks = settings.manifold().blocks(runs.size());
        FitSettings shared = settings.withChains((settings.chains().count() + blocks - 1) / blocks);
        return new ResidualSurrogate(
                runs,
                encoding,
                models,
                shared.generate(features.beside(residuals), fanout, journal),
                Double.isFinite(bandwidth) ? bandwidth : 0,
                settings.assumptions());
    }

    /** This surrogate with each location fitted to every row of a table, of which its own runs are a sample. */
    ResidualSurrogate refitted(RunParts all) {
        List<LocationRefit> refits = models.stream().map(LocationRefit::of).toList();
        List<InducingRows.Sums> sums = all.reduce(
                "all rows",
                new Refit(encoding, runs.responses(), refits),
                Refit::read,
                (one, other) -> IntStream.range(0, one.size())
                        .mapToObj(r -> one.get(r).merge(other.get(r)))
                        .toList());
        return new ResidualSurrogate(
                runs,
                encoding,
                IntStream.range(0, refits.size())
                        .mapToObj(r -> refits.get(r).given(sums.get(r)))
                        .toList(),
                ensemble,
                bandwidth,
                assumptions);
    }

    private record Refit(FeatureEncoder encoding, List<String> responses, List<LocationRefit> refits)
            implements Serializable {
        List<InducingRows.Sums> read(Runs part) {
            Matrix features = encoding.features(part.designs());
            Runs whole = part.with(responses);
            return IntStream.range(0, refits.size())
                    .mapToObj(r -> {
                        int column = whole.column(responses.get(r));
                        return refits.get(r)
                                .read(features.pickRows(whole.measured(column)), whole.measuredValues(column));
                    })
                    .toList();
        }
    }

    @Override
    public Estimator estimator() {
        return Estimator.RESIDUAL;
    }

    /** The values that were seen lie short of a censored response's mean, so its errors overstate. The fit itself shows an effect. */
    @Override
    public boolean followsWarped(int response) {
        return runs.observations(response).censored()
                && Vectors.max(models.get(response).forms().get(0).lackOfFit().relevance()) == 1;
    }

    @Override
    public double seconds(int designs) {
        return designs
                * (models.stream().mapToDouble(model -> 1e-10 * model.work()).sum() + (bandwidth > 0 ? 2e-4 : 0));
    }

    @Override
    public List<Figures> estimate(Matrix designs, List<Statistic> statistics, Fanout fanout) {
        return assumptions.applied(
                runs,
                designs,
                statistics,
                asked -> fitted(designs, asked, fanout),
                response -> runs.responses().contains(response)
                        && !models.get(runs.column(response)).probit().isEmpty(),
                response -> runs.responses().contains(response)
                        && models.get(runs.column(response)).exact());
    }

    private List<Figures> fitted(Matrix designs, List<Statistic> statistics, Fanout fanout) {
        boolean needsLaw =
                statistics.stream().anyMatch(statistic -> statistic.isProbability() || statistic.level() > 0);
        Matrix generated = needsLaw
                ? ensemble.thinned(Math.max(WeightedSample.COUNT, runs.size()))
                : Matrix.zeros(1, encoding.size() + models.size());
        Query query = new Query(
                this,
                encoding.features(designs),
                List.copyOf(statistics),
                generated,
                needsLaw && bandwidth > 0 ? bandwidth : Double.POSITIVE_INFINITY);
        List<List<Figures>> parts = fanout.map(
                "surrogate",
                query,
                Math.max(1, (designs.rows() + DESIGNS_PER_TASK - 1) / DESIGNS_PER_TASK),
                Query::answer);
        return IntStream.range(0, statistics.size())
                .mapToObj(s ->
                        Figures.join(parts.stream().map(part -> part.get(s)).toList()))
                .toList();
    }

    @Override
    public Matrix errorCorrelation(String response, Matrix designs) {
        return models.get(runs.column(response)).errorCorrelation(encoding.features(designs));
    }

    @Override
    public Matrix generated(int count) {
        Matrix rows = ensemble.thinned(count);
        Matrix features = rows.columnRange(0, encoding.size());
        List<List<? extends ResponseLaw>> laws = models.stream()
                .<List<? extends ResponseLaw>>map(model -> model.at(features))
                .toList();
        return encoding.designs(features, runs.space())
                .beside(Matrix.of(
                        rows.rows(), models.size(), (i, r) -> laws.get(r).get(i).at(rows.get(i, encoding.size() + r))));
    }

    /** What each task needs to predict its share of the designs. {@code atoms} holds the generated rows. */
    private record Query(
            ResidualSurrogate surrogate, Matrix features, List<Statistic> statistics, Matrix atoms, double bandwidth)
            implements Serializable {
        List<Figures> answer(int task) {
            Runs runs = surrogate.runs;
            Matrix points = features.rowRange(
                    task * DESIGNS_PER_TASK, Math.min(features.rows(), (task + 1) * DESIGNS_PER_TASK));
            Map<String, List<? extends ResponseLaw>> laws = new HashMap<>();
            Function<String, List<? extends ResponseLaw>> of = response -> laws.computeIfAbsent(
                    response, name -> surrogate.models.get(runs.column(name)).at(points));
            WeightedSample source = new WeightedSample(
                    atoms.columnRange(0, points.columns()),
                    atoms.columnRange(points.columns(), atoms.columns()),
                    bandwidth);
            double[] shares =
                    Vectors.of(runs.responses().size(), r -> (double) runs.independentValues(r) / runs.size());
            double[] rows = SamplingError.effectiveRows(surrogate.encoding.features(runs.designs()), bandwidth, points);
            List<Figures> all = statistics.stream()
                    .map(statistic -> Figures.blank(points.rows(), statistic))
                    .toList();
            for (int i = 0; i < points.rows(); i++) {
                int point = i;
                WeightedSample.AtDesign law = source.at(points, i);
                IntFunction<ResidualQuantiles> shape = r -> law.shape(r, Math.max(1, shares[r] * rows[point]));
                for (int s = 0; s < statistics.size(); s++) {
                    Statistic statistic = statistics.get(s);
                    ResponseLaw.ValueWithError figure = statistic.isProbability()
                            ? probit(statistic.event(), name -> of.apply(name).get(point), law, shape)
                            : of.apply(statistic.name())
                                    .get(i)
                                    .figure(statistic, shape.apply(runs.column(statistic.name())));
                    all.get(s).value()[i] = statistic.isProbability() ? Normal.cdf(figure.value()) : figure.value();
                    all.get(s).lean()[i] = figure.lean();
                    // A probability rounds to 1 past a normal quantile of about 8, so the error is scaled down to
                    // match.
                    all.get(s).error()[i] = figure.error()
                            * (statistic.isProbability() ? Math.min(1, 8 / Math.abs(figure.value())) : 1);
                }
            }
            return all;
        }

        private ResponseLaw.ValueWithError probit(
                Event event,
                Function<String, ResponseLaw> lawOf,
                WeightedSample.AtDesign law,
                IntFunction<ResidualQuantiles> shape) {
            int[] columns = event.columns(surrogate.runs.responses());
            boolean[] above = new boolean[columns.length];
            List<ResponseLaw.ValueWithError> parts = new ArrayList<>();
            for (int p = 0; p < columns.length; p++) {
                Event.Comparison part = event.parts().get(p);
                above[p] = lawOf.apply(part.name()).holdsAbove(part);
                parts.add(lawOf.apply(part.name()).probit(part, shape.apply(columns[p])));
            }
            return JointProbability.of(event, parts, columns, above, law);
        }
    }
}
