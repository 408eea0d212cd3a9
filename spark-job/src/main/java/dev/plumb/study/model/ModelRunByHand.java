package dev.plumb.study.model;

import dev.plumb.problem.Model;
import java.util.List;

/** A model that Plumb knows only by its inputs and outputs, since a person or another program makes its runs. */
public record ModelRunByHand(List<String> inputs, List<String> outputs) implements Model {

    @Override
    public void evaluate(double[] in, double[] out) {
        throw new IllegalStateException("this model is run by hand");
    }
}
