package dev.plumb.analysis;

import dev.plumb.active.LearningState;
import dev.plumb.active.NextRunRule;
import dev.plumb.emulator.EmulatedOutput;
import dev.plumb.emulator.EmulatedStatistic;
import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.FailureModel;
import dev.plumb.gp.GaussianProcess;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.probability.Requirement;
import dev.plumb.problem.Estimate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Chooses the runs from which an emulator learns a costly model for an analysis. Most go where the limit state of the
 * least certain event is in doubt: B. Echard, N. Gayton and M. Lemaire, "AK-MCS: an active learning reliability method
 * combining Kriging and Monte Carlo simulation", Structural Safety 33 (2011), 145-154. The others go where they most
 * lower the error over the whole distribution.
 */
final class AnalysisRule implements NextRunRule {
    /** Draws for an event, the blocks that measure it, and the candidates for a run in the bulk; heuristic. */
    private static final int DRAWS = 1024;

    private static final int BLOCKS = 2;
    private static final int CANDIDATES = 256;
    /**
     * An event is settled once its interval spans less than this on the log scale, besides the error of those draws;
     * heuristic.
     */
    private static final double SETTLED_EVENT = 0.02;
    /** The bulk is settled once each output's error is under this share of its spread; heuristic. */
    private static final double SETTLED_BULK = 0.003;
    /**
     * While an event is in doubt, one run in this many goes to the bulk, if its error is over this share; heuristic.
     */
    private static final int BULK_TURN = 5;

    private static final double ROUGH_BULK = 0.05;

    /** The tails are probed between these indices; heuristic. */
    private static final double MIN_INDEX = 2;

    private static final double MAX_INDEX = 6;
    /** The standard errors within which a failing region is sought; heuristic. */
    private static final double STANDARD_ERRORS = 2;

    private final InputLaw law;
    private final List<Requirement> requirements;
    private List<EmulatedStatistic> events = List.of();
    private List<double[]> designs = List.of();
    private List<Estimate> failures = List.of();
    private double[] doubts = {};
    private Matrix candidates = Matrix.zeros(0, 0);
    private double error;

    AnalysisRule(InputLaw law, List<Requirement> requirements) {
        this.law = law;
        this.requirements = requirements;
    }

    private static long stream(LearningState state) {
        return RandomStreams.derive(state.seed(), "next", state.asked());
    }

    @Override
    public Matrix explore(LearningState state, int count) {
        return law.inputs(new Gaussians(stream(state), "drawn", 0).matrix(count, law.dimension()));
    }

    @Override
    public boolean update(LearningState state) {
        state.emulator().ifPresent(emulator -> assess(emulator, state.failures(), stream(state)));
        return state.emulator().isPresent();
    }

    private void assess(Emulator emulator, FailureModel crashes, long stream) {
        // Of the scenarios that may govern, the likeliest and the one most in doubt take turns.
        designs = requirements.stream()
                .map(requirement -> FailureRange.of(law, emulator, crashes, stream)
                        .extremes()
                        .apply(requirement, 1))
                .map(worst -> worst.get(Math.min(worst.size() - 1, emulator.runs() % 2)))
                .toList();
        events = IntStream.range(0, requirements.size())
                .mapToObj(e -> {
                    Requirement requirement = requirements.get(e);
                    EmulatedStatistic plain = EmulatedStatistic.of(
                            emulator,
                            crashes,
                            requirement.statistic(),
                            requirement.side(),
                            ImportanceDensity.standard(emulator.dimension()),
                            DRAWS / 8,
                            stream);
                    return plain.on(
                            plain.density(designs.get(e), Double.NaN, STANDARD_ERRORS, stream), BLOCKS * DRAWS, stream);
                })
                .toList();
        failures = IntStream.range(0, events.size())
                .mapToObj(e -> events.get(e).at(designs.get(e), Normal.Z95))
                .toList();
        doubts = failures.stream()
                .mapToDouble(failure -> Math.log(
                        (failure.upper() + EmulatedStatistic.RAREST) / (failure.lower() + EmulatedStatistic.RAREST)))
                .toArray();
        candidates = law.inputs(ImportanceDensity.standard(law.dimension())
                .draw(CANDIDATES, stream)
                .points());
        error = emulator.outputs().stream()
                .mapToDouble(output -> error(output, candidates))
                .max()
                .orElse(0);
    }

    private boolean eventsSettled() {
        return Arrays.stream(doubts).allMatch(doubt -> doubt < SETTLED_EVENT);
    }

    @Override
    public boolean settled() {
        return eventsSettled() && error < SETTLED_BULK;
    }

    @Override
    public Optional<Tails> tails() {
        return failures.stream()
                .map(Estimate::estimate)
                .min(Double::compare)
                .map(rarest -> new Tails(Vectors.clamp(-Normal.probit(rarest), MIN_INDEX, MAX_INDEX), designs));
    }

    @Override
    public Matrix propose(LearningState state, int count) {
        List<double[]> rows = new ArrayList<>();
        double[] left = doubts.clone();
        Emulator expected = state.emulator().orElseThrow().withPending(state.unanswered());
        while (rows.size() < count) {
            if (eventsSettled() || (error > ROUGH_BULK && (state.asked() + rows.size()) % BULK_TURN == 0)) {
                rows.add(mostInformative(expected, state.failures()));
            } else {
                int worst = Vectors.argMin(Vectors.of(left.length, e -> -left[e]));
                rows.add(events.get(worst).with(expected).mostInformative(designs.get(worst), Double.NaN));
                left[worst] /= 2;
            }
            expected = expected.withPending(Matrix.ofRow(rows.get(rows.size() - 1)));
        }
        return Matrix.ofRows(rows, law.space().size());
    }

    /** An output's RMS error over some inputs, as a share of its spread there. */
    private static double error(EmulatedOutput output, Matrix inputs) {
        GaussianProcess.Prediction predicted = output.at(inputs);
        return output.process().warp().sd() == 0
                ? 0
                : Math.sqrt(Vectors.mean(predicted.variance()))
                        / Math.max(SETTLED_BULK, Math.hypot(Vectors.sd(predicted.mean()), output.noise()));
    }

    /** The candidate whose run would most lower the outputs' errors over all the candidates. */
    private double[] mostInformative(Emulator emulator, FailureModel crashes) {
        double[] loss = new double[candidates.rows()];
        for (EmulatedOutput output : emulator.outputs()) {
            Matrix covariance = output.covariance(candidates);
            for (int j = 0; j < loss.length; j++) {
                loss[j] -= Vectors.dot(covariance.row(j), covariance.row(j))
                        / (Math.max(0, covariance.get(j, j)) + output.noise() * output.noise() + Double.MIN_NORMAL);
            }
        }
        double[] clearance = crashes.clearance(candidates);
        return candidates.row(Vectors.argMin(Vectors.of(loss.length, j -> clearance[j] < 0 ? 0 : loss[j])));
    }
}
