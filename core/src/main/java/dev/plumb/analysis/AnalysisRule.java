package dev.plumb.analysis;

import dev.plumb.active.EmulatorLearner;
import dev.plumb.active.NextRunRule;
import dev.plumb.emulator.EmulatedOutput;
import dev.plumb.emulator.EmulatedStatistic;
import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.FailureRegion;
import dev.plumb.gp.GaussianProcess;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.probability.Requirement;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Run;
import dev.plumb.search.emulated.TailProbes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Chooses the runs from which an emulator learns a costly model for an analysis. Most go where the limit state of the
 * least certain event is in doubt: B. Echard, N. Gayton and M. Lemaire, "AK-MCS: an active learning reliability method
 * combining Kriging and Monte Carlo simulation", Structural Safety 33 (2011), 145-154. The others go where they most
 * lower the error over the whole distribution, or probe the tails for another way to fail.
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
    /** All must look settled on this many fits in a row, with this many runs for each input and two more; heuristic. */
    private static final int SETTLED_FITS = 3;

    private static final int RUNS_PER_INPUT = 4;
    /** The tails are probed once this share of the budget is spent, and again before an early stop; heuristic. */
    private static final double PROBING_SHARE = 0.3;

    private static final int PROBING_ROUNDS = 2;
    /** They are probed between these indices; heuristic. */
    private static final double MIN_INDEX = 2;

    private static final double MAX_INDEX = 6;
    /** The standard errors within which a failing region is sought; heuristic. */
    private static final double STANDARD_ERRORS = 2;

    private final EmulatorLearner learner;
    private final InputLaw law;
    private final List<Requirement> requirements;
    private final int budget;
    private final long seed;
    private final Deque<double[]> probes = new ArrayDeque<>();
    private int rounds;
    private int settledFits;

    AnalysisRule(EmulatorLearner learner, InputLaw law, List<Requirement> requirements, int budget, long seed) {
        this.learner = learner;
        this.law = law;
        this.requirements = requirements;
        this.budget = budget;
        this.seed = seed;
    }

    @Override
    public Matrix next(List<Run> runs, int count) {
        long stream = RandomStreams.derive(seed, "next", runs.size());
        Matrix drawn = law.inputs(new Gaussians(stream, "drawn", 0).matrix(count, law.dimension()));
        return learner.fit(runs)
                .map(emulator -> learner.withoutRepeats(
                        emulator, runs, learner.withFreshSeeds(chosen(emulator, runs, count, stream), drawn), drawn))
                .orElse(drawn);
    }

    private Matrix chosen(Emulator emulator, List<Run> runs, int count, long stream) {
        List<EmulatedStatistic> events = requirements.stream()
                .map(requirement -> {
                    EmulatedStatistic plain = EmulatedStatistic.of(
                            emulator,
                            learner.failures(),
                            requirement.statistic(),
                            requirement.side(),
                            ImportanceDensity.standard(emulator.dimension()),
                            DRAWS / 8,
                            stream);
                    return plain.on(
                            plain.density(law.design(), Double.NaN, STANDARD_ERRORS, stream), BLOCKS * DRAWS, stream);
                })
                .toList();
        List<Estimate> failures =
                events.stream().map(event -> event.at(law.design(), Normal.Z95)).toList();
        double[] doubts = failures.stream()
                .mapToDouble(failure -> Math.log(
                        (failure.upper() + EmulatedStatistic.RAREST) / (failure.lower() + EmulatedStatistic.RAREST)))
                .toArray();
        Matrix candidates = law.inputs(ImportanceDensity.standard(law.dimension())
                .draw(CANDIDATES, stream)
                .points());
        double error = emulator.outputs().stream()
                .mapToDouble(output -> error(output, candidates))
                .max()
                .orElse(0);
        boolean eventsSettled = Arrays.stream(doubts).allMatch(doubt -> doubt < SETTLED_EVENT);
        settledFits = eventsSettled && error < SETTLED_BULK ? settledFits + 1 : 0;
        boolean settled = settledFits >= SETTLED_FITS && runs.size() >= RUNS_PER_INPUT * (law.dimension() + 2);
        while (!events.isEmpty()
                && probes.isEmpty()
                && rounds < PROBING_ROUNDS
                && (settled || (rounds == 0 && runs.size() >= PROBING_SHARE * budget))) {
            double rarest =
                    failures.stream().mapToDouble(Estimate::estimate).min().orElseThrow();
            Matrix round = TailProbes.round(
                    law.space(), Vectors.clamp(-Normal.probit(rarest), MIN_INDEX, MAX_INDEX), rounds++, seed);
            IntStream.range(0, round.rows()).mapToObj(round::row).forEach(probes::add);
        }
        if (!probes.isEmpty()) {
            return law.inputs(Matrix.ofRows(
                    Stream.generate(probes::remove)
                            .limit(Math.min(count, probes.size()))
                            .toList(),
                    law.dimension()));
        }
        List<double[]> rows = new ArrayList<>();
        Emulator expected = emulator.withPending(learner.inputs(runs, true));
        while (!settled && rows.size() < count) {
            if (eventsSettled || (error > ROUGH_BULK && (runs.size() + rows.size()) % BULK_TURN == 0)) {
                rows.add(mostInformative(expected, candidates));
            } else {
                int worst = Vectors.argMin(Vectors.of(doubts.length, e -> -doubts[e]));
                rows.add(events.get(worst).with(expected).mostInformative(law.design(), Double.NaN));
                doubts[worst] /= 2;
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
    private double[] mostInformative(Emulator emulator, Matrix candidates) {
        double[] loss = new double[candidates.rows()];
        for (EmulatedOutput output : emulator.outputs()) {
            Matrix covariance = output.covariance(candidates);
            for (int j = 0; j < loss.length; j++) {
                loss[j] -= Vectors.dot(covariance.row(j), covariance.row(j))
                        / (Math.max(0, covariance.get(j, j)) + output.noise() * output.noise() + Double.MIN_NORMAL);
            }
        }
        double[] clearance = learner.failures()
                .filter(FailureRegion::varies)
                .map(region -> region.clearance(candidates))
                .orElseGet(() -> new double[loss.length]);
        return candidates.row(Vectors.argMin(Vectors.of(loss.length, j -> clearance[j] < 0 ? 0 : loss[j])));
    }
}
