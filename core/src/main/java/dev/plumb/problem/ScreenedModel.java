package dev.plumb.problem;

import dev.plumb.numeric.Matrix;

/** A model whose outputs are NaN where they were {@link FailedValues}, so that a run which needs them fails. */
public record ScreenedModel(Model model, FailedValues failed) implements ForwardingModel {
    /** The model itself, without any screen, curves or constants round it. */
    public static Model unwrap(Model model) {
        return model instanceof ScreenedModel screened
                ? unwrap(screened.model)
                : model instanceof CurveModel curves
                        ? unwrap(curves.model())
                        : model instanceof ScopedModel scoped ? unwrap(scoped.model()) : model;
    }

    @Override
    public void evaluate(long run, double[] inputs, double[] outputs) {
        model.evaluate(run, inputs, outputs);
        screen(outputs);
    }

    private void screen(double[] outputs) {
        for (int k = 0; k < outputs.length; k++) {
            if (failed.includes(outputs[k])) {
                outputs[k] = Double.NaN;
            }
        }
    }

    @Override
    public boolean isVectorised() {
        return model.isVectorised();
    }

    @Override
    public Matrix evaluateAll(Matrix inputs) {
        Matrix outputs = model.evaluateAll(inputs);
        screen(outputs.data());
        return outputs;
    }
}
