package dev.plumb.surrogate.response;

import dev.plumb.gp.regression.GpMixture;
import dev.plumb.gp.regression.GpPosterior;
import dev.plumb.gp.regression.InducingRows;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.List;

/** Fits a response's location again on more rows than its model was learnt from. The form, the hyperparameters and the noise are kept, and so is the lack of fit: rows that had no say in those cannot vouch for them. */
public record LocationRefit(ResponseModel model, InducingRows inducing) implements Serializable {

    public static LocationRefit of(ResponseModel model) {
        return new LocationRefit(model, InducingRows.of(location(model)));
    }

    private static GpPosterior location(ResponseModel model) {
        return model.forms().get(0).location().members().get(0);
    }

    /** What some rows say of the location. */
    public InducingRows.Sums read(Matrix features, double[] values) {
        ResponseForm form = model.forms().get(0);
        GpPosterior earlier = location(model);
        Matrix inputs = Warp.apply(form.inputs(), features);
        return inducing.read(inputs, form.warp().apply(values), (first, cross) -> {
                    double[] logs = form.noise()
                            .mean(inputs.rowRange(first, first + cross.columns())
                                    .beside(Matrix.ofColumn(cross.transposeTimes(earlier.weights()))));
                    return Vectors.of(logs.length, i -> {
                        double log = Vectors.clamp(logs[i], form.leastLogNoise(), form.mostLogNoise());
                        // A quiet row gains no more weight than it did in the first fit.
                        return Math.pow(form.noiseLevel() * Math.exp(log > 0 ? log : form.weighting() * log), 2)
                                / earlier.scale();
                    });
                })
                .sums();
    }

    /** The model, given the sums over all the rows. One that was sampled on a few measured rows keeps its doubts, and stays. */
    public ResponseModel given(InducingRows.Sums sums) {
        if (model.forms().get(0).location().members().size() > 1) {
            return model;
        }
        ResponseForm form = model.forms().get(0);
        return new ResponseModel(
                List.of(new ResponseForm(
                        form.inputs(),
                        form.warp(),
                        new GpMixture(
                                List.of(inducing.posterior(sums, location(model).scale()))),
                        form.noise(),
                        form.noiseLevel(),
                        form.leastLogNoise(),
                        form.mostLogNoise(),
                        form.weighting(),
                        form.lackOfFit(),
                        form.residuals(),
                        form.nodes(),
                        form.batches())),
                model.weights(),
                model.levels(),
                model.probit(),
                model.exact());
    }
}
