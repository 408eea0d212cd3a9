package dev.plumb.surrogate.response;

import dev.plumb.gp.probit.ProbitRegression;
import dev.plumb.gp.regression.Observations;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The law of one response at any design, as a weighted average of one or more forms.
 *
 * @param forms the likeliest first; its residuals are those that the chains learn
 * @param levels the response's values if it has no more than two; otherwise empty
 * @param probit for a response with two values, the one regression that gives the chance of the higher; otherwise empty
 * @param exact whether the fit finds no noise in any run
 */
public record ResponseModel(
        List<ResponseForm> forms, double[] weights, double[] levels, List<ProbitRegression> probit, boolean exact)
        implements Serializable {
    /** Noise below this many standard deviations of the response counts as none; heuristic. */
    private static final double NO_NOISE = 2e-3;

    /** The standardised leave-one-out residual of the first reading of each specimen that was measured. */
    public double[] residuals() {
        return forms.get(0).residuals();
    }

    /** Whether the residuals are the simulator's noise, and not just the error of a fit to exact or two-valued runs. */
    public boolean noisy() {
        return levels.length == 0 && forms.get(0).noiseLevel() > NO_NOISE;
    }

    public double[] means(Matrix features) {
        return at(features).stream().mapToDouble(ResponseLaw::mean).toArray();
    }

    /** The means in the batches that these rows were run in. */
    public double[] means(Matrix features, Observations observations) {
        double[] means = means(features);
        ResponseForm form = forms.get(0);
        return form.batches().sd() == 0 || levels.length > 0
                ? means
                : Vectors.of(
                        means.length,
                        i -> form.warp()
                                .invert(form.warp().apply(means[i])
                                        + form.batches().shift(observations.batch(i))));
    }

    /** How the errors of the location are correlated between rows of features. */
    public Matrix errorCorrelation(Matrix features) {
        return forms.get(0).location().correlation(Warp.apply(forms.get(0).inputs(), features));
    }

    /** About how many multiplications the law at one design takes. */
    public double work() {
        return forms.stream()
                        .mapToDouble(
                                form -> form.location().work() + form.noise().work())
                        .sum()
                + probit.stream().mapToDouble(ProbitRegression::work).sum();
    }

    /** The response's law at each row of features. */
    public List<? extends ResponseLaw> at(Matrix features) {
        if (!probit.isEmpty()) {
            return probit.get(0).at(Warp.apply(forms.get(0).inputs(), features)).stream()
                    .map(chance -> new BinaryLaw(levels[0], levels[1], new BinaryLaw.Classified(chance)))
                    .toList();
        }
        List<List<LocationScaleLaw>> laws =
                forms.stream().map(form -> form.at(features)).toList();
        if (levels.length > 0) {
            double high = levels[levels.length - 1];
            double unit = levels.length == 1 ? 0 : 1 / (high - levels[0]);
            return laws.get(0).stream()
                    .map(law -> new BinaryLaw(
                            levels[0],
                            high,
                            new BinaryLaw.Regressed(
                                    (law.mean() - levels[0]) * unit,
                                    law.doubt() * law.warp().sd() * unit)))
                    .toList();
        }
        if (forms.size() == 1) {
            return laws.get(0);
        }
        List<ResidualQuantiles> shapes = forms.stream()
                .skip(1)
                .map(form -> ResidualQuantiles.of(form.residuals()))
                .toList();
        return IntStream.range(0, features.rows())
                .mapToObj(i ->
                        new AveragedLaw(laws.stream().map(each -> each.get(i)).toList(), weights, shapes))
                .toList();
    }
}
