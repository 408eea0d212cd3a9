package dev.plumb.analysis;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Statistic;
import dev.plumb.surrogate.Figures;
import dev.plumb.surrogate.Surrogate;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The responses of a surrogate that knows only the design, and takes the rest for noise. That noise has its true size
 * here, but is drawn as if it were normal.
 */
public record PredictedOutputs(Surrogate surrogate, InputLaw law, List<String> outputs) implements RandomOutputs {
    @Override
    public boolean noisy() {
        return !surrogate.assumptions().exact();
    }

    /** Each output's mean, and then each one's sd. */
    private List<Figures> figures(Matrix designs) {
        return surrogate.estimate(
                designs,
                Stream.concat(
                                outputs.stream().map(Statistic::mean),
                                outputs.stream().map(Statistic::sd))
                        .toList(),
                Fanout.LOCAL);
    }

    private double noise(List<Figures> figures, int output, Matrix normals, int row) {
        return noisy() ? figures.get(outputs.size() + output).value()[row] * normals.get(row, law.dimension()) : 0;
    }

    @Override
    public Matrix at(Matrix normals) {
        List<Figures> figures = figures(law.designs(normals));
        return Matrix.of(
                normals.rows(), outputs.size(), (i, r) -> figures.get(r).value()[i] + noise(figures, r, normals, i));
    }

    @Override
    public List<Matrix> alternatives(Matrix normals, int count, Gaussians random) {
        Matrix designs = law.designs(normals);
        List<Figures> figures = figures(designs);
        return IntStream.range(0, outputs.size())
                .mapToObj(r -> {
                    Matrix errors = ErrorPaths.draw(
                            points -> surrogate.errorCorrelation(outputs.get(r), points), designs, count, random);
                    double[] factors = ErrorPaths.noiseFactors(surrogate.runs().size(), count, random);
                    return Matrix.of(
                            designs.rows(),
                            count,
                            (i, p) -> figures.get(r).bound(i, errors.get(i, p))
                                    + factors[p] * noise(figures, r, normals, i));
                })
                .toList();
    }

    @Override
    public double spread(int output) {
        return Vectors.sd(Arrays.stream(surrogate.runs().quantity(outputs.get(output)))
                .filter(Double::isFinite)
                .toArray());
    }

    @Override
    public double seconds() {
        return surrogate.seconds(1);
    }
}
