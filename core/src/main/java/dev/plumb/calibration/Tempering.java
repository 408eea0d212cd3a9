package dev.plumb.calibration;

import dev.plumb.numeric.GaussianMixture;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Draws from a posterior whose prior is standard normal, by sequential Monte Carlo. The likelihood is brought in by ever higher powers, and at
 * each the particles are resampled and moved: J. Ching and Y.-C. Chen, "Transitional Markov chain Monte Carlo method for Bayesian model
 * updating, model class selection, and model averaging", Journal of Engineering Mechanics 133 (2007), 816-832.
 *
 * <p>Moves take turns between a draw from a mixture that is fitted to the particles, which crosses between modes, and a step along the
 * difference of two particles, which follows a ridge. Each half of the particles takes its moves from the other half, so that none is drawn
 * towards itself.
 *
 * @param logLikelihood of each row of standard normals; minus infinity where the model gives no result
 */
record Tempering(LogLikelihood logLikelihood, int dimension, int particles) implements Serializable {
    /** Each power leaves this share of the particles effective; heuristic. */
    private static final double EFFECTIVE = 0.5;

    /** Moves go on until the particles have travelled this far, in accepted jumps, or for at most this many sweeps; heuristic. */
    private static final double TRAVEL = 1.5;

    private static final int MAX_SWEEPS = 30;

    /** The last power takes this many times as many; heuristic. */
    private static final int LAST = 2;

    /** The most powers; heuristic. */
    private static final int MAX_STAGES = 150;

    /** The most components of the mixture, and how much wider than the particles it is; heuristic. */
    private static final int COMPONENTS = 8;

    private static final double WIDENING = 1.1;

    /** A step along a difference is shortened by up to this many e-folds; heuristic. */
    private static final double SHORTEST = 4;

    @FunctionalInterface
    interface LogLikelihood extends Serializable {
        double[] at(Matrix normals);
    }

    /**
     * One independent sample.
     *
     * @param logEvidence the log of the likelihood's mean over the prior
     * @param evaluations of the likelihood
     * @param finished whether it reached the whole likelihood
     */
    record Part(Matrix normals, double[] logLikelihoods, double logEvidence, long evaluations, boolean finished)
            implements Serializable {}

    Part run(long seed, int index) {
        UniformRandomProvider random = RandomStreams.of(seed, "tempering", index);
        Gaussians gaussians = new Gaussians(random);
        Matrix points = gaussians.matrix(particles, dimension);
        Part part = new Part(points, logLikelihood.at(points), 0, particles, false);
        if (!Double.isFinite(Vectors.max(part.logLikelihoods()))) {
            return new Part(points, part.logLikelihoods(), Double.NEGATIVE_INFINITY, particles, false);
        }
        double power = 0;
        for (int stage = 0; power < 1 && stage < MAX_STAGES; stage++) {
            double[] logs = part.logLikelihoods();
            double step = step(logs, 1 - power);
            power = step == 1 - power ? 1 : power + step;
            double sum = Vectors.logSum(Vectors.of(particles, i -> step * logs[i]));
            int[] picked = Vectors.resampled(Vectors.of(particles, i -> Math.exp(step * logs[i] - sum)), particles);
            part = moved(
                    new Part(
                            part.normals().pickRows(picked),
                            Vectors.pick(logs, picked),
                            part.logEvidence() + sum - Math.log(particles),
                            part.evaluations(),
                            power == 1),
                    power,
                    random,
                    gaussians);
        }
        return part;
    }

    /** The largest rise in the power that leaves enough of the particles with a result effective. */
    private static double step(double[] logs, double most) {
        double[] finite = Arrays.stream(logs).filter(Double::isFinite).toArray();
        DoublePredicate enough = step -> 2 * Vectors.logSum(Vectors.of(finite.length, i -> step * finite[i]))
                        - Vectors.logSum(Vectors.of(finite.length, i -> 2 * step * finite[i]))
                >= Math.log(EFFECTIVE * finite.length);
        double step = most;
        while (!enough.test(step) && step > Double.MIN_NORMAL) {
            step *= 0.8;
        }
        return step;
    }

    /** Changes the part's arrays in place. */
    private Part moved(Part part, double power, UniformRandomProvider random, Gaussians gaussians) {
        Matrix points = part.normals();
        double[] logs = part.logLikelihoods();
        int half = particles / 2;
        List<Matrix> others = List.of(points.rowRange(half, particles), points.rowRange(0, half));
        List<GaussianMixture> mixtures = others.stream()
                .map(own -> GaussianMixture.fit(own, COMPONENTS, false).widened(WIDENING))
                .toList();
        UnaryOperator<Matrix> densities = all -> Matrix.stack(List.of(
                Matrix.ofColumn(mixtures.get(0).logDensities(all.rowRange(0, half))),
                Matrix.ofColumn(mixtures.get(1).logDensities(all.rowRange(half, particles)))));
        int effort = power == 1 ? LAST : 1;
        double travel = 0;
        int sweep = 0;
        for (; sweep < 2 || (travel < effort * TRAVEL && sweep < effort * MAX_SWEEPS); sweep++) {
            boolean jumping = sweep % 2 == 0;
            double[] lengths =
                    Vectors.of(particles, i -> jumping ? 1 : Math.exp(-SHORTEST * Math.pow(random.nextDouble(), 2)));
            Matrix trials = Matrix.ofRows(
                    IntStream.range(0, particles)
                            .mapToObj(i -> {
                                Matrix own = others.get(i < half ? 0 : 1);
                                return jumping
                                        ? mixtures.get(i < half ? 0 : 1)
                                                .draw(random.nextDouble(), gaussians.vector(dimension))
                                        : Vectors.plus(
                                                points.row(i),
                                                lengths[i] * Math.min(1, 1.7 / Math.sqrt(dimension)),
                                                Vectors.plus(
                                                        own.row(random.nextInt(own.rows())),
                                                        -1,
                                                        own.row(random.nextInt(own.rows()))));
                            })
                            .toList(),
                    dimension);
            double[] tried = logLikelihood.at(trials);
            double[] back = jumping
                    ? Vectors.plus(
                            densities.apply(points).data(),
                            -1,
                            densities.apply(trials).data())
                    : new double[particles];
            for (int i = 0; i < particles; i++) {
                if (Math.log(random.nextDouble())
                        < power * (tried[i] - logs[i])
                                + (points.rowProduct(i, points) - trials.rowProduct(i, trials)) / 2
                                + back[i]) {
                    System.arraycopy(trials.row(i), 0, points.data(), i * dimension, dimension);
                    logs[i] = tried[i];
                    travel += (jumping ? 1 : lengths[i] * lengths[i] / dimension) / particles;
                }
            }
        }
        return new Part(
                points, logs, part.logEvidence(), part.evaluations() + (long) sweep * particles, part.finished());
    }
}
