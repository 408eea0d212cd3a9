package dev.plumb.gp.regression;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.plumb.gp.regression.Hyperparameters.Role;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HyperparameterSearchTest {
    private static TrainingData data(int rows, int inputs, double noise, ToDoubleFunction<double[]> mean) {
        Gaussians random = new Gaussians(3, "test", 0);
        Matrix points = Matrix.of(rows, inputs, (i, k) -> Math.sqrt(12) * (Normal.cdf(random.next()) - 0.5));
        return TrainingData.even(
                points, Vectors.of(rows, i -> mean.applyAsDouble(points.row(i)) + noise * random.next()), false);
    }

    @Test
    void findsTheFewInputsThatMatterAmongMany() {
        List<Role> roles = fromScratch(data(120, 20, 0.1, x -> x[3] * Math.sin(2 * x[11]) + 0.5 * x[17]))
                .guess()
                .roles();
        assertEquals(
                List.of(3, 11, 17),
                IntStream.range(0, 20)
                        .filter(k -> roles.get(k) != Role.INERT)
                        .boxed()
                        .toList());
    }

    @Test
    void findsAnObliqueKinkAndAJump() {
        List<Crease> creases = fromScratch(data(
                        120, 4, 0.03, x -> Math.abs(0.6 * x[0] + 0.8 * x[2] - 0.3) + (x[1] > 0.5 ? 1 : 0)))
                .guess()
                .creases();
        Crease kink = creases.stream()
                .filter(crease -> crease.width() == 0)
                .findFirst()
                .orElseThrow();
        Crease jump = creases.stream()
                .filter(crease -> crease.width() > 0)
                .findFirst()
                .orElseThrow();
        assertEquals(0.5, kink.offset() / kink.direction()[0], 0.05);
        assertEquals(0.8 / 0.6, kink.direction()[2] / kink.direction()[0], 0.1);
        assertEquals(0.5, jump.offset() / jump.direction()[1], 0.08);
    }

    @Test
    void findsNoCreaseInASmoothResponse() {
        assertEquals(
                List.of(),
                fromScratch(data(120, 3, 0.1, x -> Math.sin(x[0] + x[1]) + 0.3 * x[2] * x[2]))
                        .guess()
                        .creases());
    }

    /** For n rows of pure noise, the log of its size has a posterior with a standard deviation near 1 / √(2n). */
    @Test
    void theSamplerGivesTheNoiseItsKnownPosterior() {
        TrainingData data = data(50, 1, 0.3, x -> 0);
        double[] logs = HyperparameterSampler.sample(Priors.centre(1, Role.ADDITIVE), data, 30_000, 500).stream()
                .mapToDouble(guess -> guess.values()[Hyperparameters.NOISE])
                .toArray();
        assertEquals(Math.log(Vectors.sd(data.targets())), Vectors.mean(logs), 0.05);
        assertEquals(0.1, Vectors.sd(logs), 0.025);
    }

    private static HyperparameterSearch.Scored fromScratch(TrainingData data) {
        return StructureSearch.fromScratch(data).run();
    }
}
