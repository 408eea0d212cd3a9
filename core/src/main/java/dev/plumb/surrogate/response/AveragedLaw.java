package dev.plumb.surrogate.response;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Event;
import dev.plumb.problem.Statistic;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A weighted average of what several forms say of one response at one design. Their disagreement adds to the error.
 *
 * @param shapes the residuals' law in each form after the first, whose own comes with each question
 */
record AveragedLaw(List<LocationScaleLaw> laws, double[] weights, List<ResidualQuantiles> shapes)
        implements ResponseLaw {
    @Override
    public double mean() {
        return Vectors.dot(weights, Vectors.of(weights.length, f -> laws.get(f).mean()));
    }

    @Override
    public double at(double residual) {
        return laws.get(0).at(residual);
    }

    @Override
    public ValueWithError figure(Statistic statistic, ResidualQuantiles shape) {
        return average(shape, (law, own) -> law.figure(statistic, own));
    }

    @Override
    public ValueWithError probit(Event.Comparison comparison, ResidualQuantiles shape) {
        return average(shape, (law, own) -> law.probit(comparison, own));
    }

    private ValueWithError average(
            ResidualQuantiles first, BiFunction<ResponseLaw, ResidualQuantiles, ValueWithError> question) {
        List<ValueWithError> answers = IntStream.range(0, weights.length)
                .mapToObj(f -> question.apply(laws.get(f), f == 0 ? first : shapes.get(f - 1)))
                .toList();
        double value = Vectors.dot(
                weights, Vectors.of(weights.length, f -> answers.get(f).value()));
        IntToDoubleFunction error = side -> Math.sqrt(Vectors.dot(
                weights,
                Vectors.of(
                        weights.length,
                        f -> Math.pow(answers.get(f).error(side), 2)
                                + Math.pow(answers.get(f).value() - value, 2))));
        return ValueWithError.of(value, error.applyAsDouble(-1), error.applyAsDouble(1));
    }
}
