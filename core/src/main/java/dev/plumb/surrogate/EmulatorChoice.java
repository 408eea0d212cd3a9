package dev.plumb.surrogate;

import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.EmulatorFitter;
import dev.plumb.emulator.EmulatorPolicy;
import dev.plumb.emulator.FidelityFitter;
import dev.plumb.emulator.InputSpace;
import dev.plumb.gp.regression.Observations;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.problem.DesignDependent;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Statistic;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Decides between an emulator and the estimators that take the random inputs for noise. Those need runs whose random
 * inputs were drawn from their own distribution, and are fitted only if the emulator leaves much unexplained.
 */
public final class EmulatorChoice {
    /** An emulator needs no rival if noise is under this share of the variance at a design; heuristic. */
    public static final double MAX_NOISE_SHARE = 0.2;

    /** And if its error on held-out runs is under this share of each response's spread; heuristic. */
    private static final double CLEAR = 0.05;

    /** Otherwise its error must be under this share of its rival's for some response; heuristic. */
    private static final double BETTER = 0.8;

    /** And at most this many times its rival's for every response; heuristic. */
    private static final double WORSE = 1.3;

    /** A rival is fitted only if at least this share of the runs had their random inputs drawn at random; heuristic. */
    public static final double MIN_NATURAL_SHARE = 0.75;

    /**
     * Recorded inputs were not drawn from their distribution if a mean or an sd is off by this many standard errors;
     * heuristic.
     */
    private static final double UNNATURAL = 4;

    /** Draws that give each input's own mean and sd; heuristic. */
    private static final int DRAWS = 1024;

    private EmulatorChoice() {}

    /**
     * Learns from a table.
     *
     * @param inputs each run's design and random inputs
     * @param statistics those that will be asked for
     */
    public static Fit fit(
            Runs runs,
            InputSpace space,
            Matrix inputs,
            List<Statistic> statistics,
            FitSettings settings,
            Fanout fanout,
            Journal journal) {
        Fidelity fidelity = Fidelity.of(space.design());
        // The finer levels come first, if not every run can be taken.
        int[] shuffled = RandomStreams.shuffled(runs.size(), RandomStreams.of(settings.seed(), "emulated rows", 0));
        int[] rows = Arrays.stream(Vectors.order(Vectors.of(runs.size(), i -> -fidelity.rank(inputs.row(shuffled[i])))))
                .limit(EmulatorFitter.MAX_RUNS)
                .map(i -> shuffled[i])
                .sorted()
                .toArray();
        if (fidelity.several() && runs.observations().stream().anyMatch(Observations::censored)) {
            throw new InputException(
                    "a fidelity cannot be combined with censored values; keep only the last level's rows, and remove the key fidelity");
        }
        settings.assumptions().requireRanges(runs);
        if (runs.observations().stream().anyMatch(own -> own.batched() || own.errors().length > 0)) {
            throw new InputException(
                    "the emulator cannot take batches or known errors; --estimator residual can, and takes any recorded random inputs for noise");
        }
        Runs some = runs.pick(rows);
        Fit.check(some, settings);
        Emulator emulator = journal.time(
                "fits",
                () -> new FidelityFitter(
                                space, runs.responses(), settings.assumptions().ranges(), EmulatorPolicy.DEFAULT)
                        .fit(
                                inputs.pickRows(rows),
                                some.values(),
                                some.observations(),
                                settings.assumptions().exact(),
                                fanout));
        Fit fit = choose(
                new EmulatorSurrogate(
                        some.pick(fidelity.rows(some.designs(), fidelity.last())),
                        emulator,
                        settings.assumptions(),
                        new double[0]),
                Vectors.of(
                        runs.space().size(),
                        k -> runs.space().get(k).traits().properties().isEmpty()
                                ? Vectors.mean(runs.designs().column(k))
                                : runs.designs().get(0, k)),
                natural(space, inputs) && !fidelity.several() ? Optional.of(runs) : Optional.empty(),
                statistics,
                settings,
                fanout,
                journal);
        if (fit.surrogate().estimator() == Estimator.EMULATOR && rows.length < runs.size()) {
            journal.warn("the emulator uses " + rows.length + " of the " + runs.size()
                    + " runs, taken at random; --estimator residual uses them all");
        }
        return fit;
    }

    /** Whether the random inputs of some runs look as if they were drawn from their distribution. */
    public static boolean natural(InputSpace space, Matrix inputs) {
        Matrix common = space.common(
                ImportanceDensity.standard(space.random().size()).draw(DRAWS, 0).points());
        return space.measured() > 0
                || Arrays.stream(space.visible()).allMatch(column -> {
                    int k = column - space.design().size();
                    if (space.random().laws().get(k) instanceof DesignDependent) {
                        return true;
                    }
                    // Ranks among the input's own draws are uniform, whatever its distribution.
                    double[] own = common.column(k);
                    double[] ranks = Arrays.stream(inputs.column(column))
                            .limit(DRAWS)
                            .map(value -> Arrays.stream(own)
                                            .map(one -> Math.signum(value - one))
                                            .sum()
                                    / own.length)
                            .toArray();
                    double expected = Vectors.rms(Arrays.stream(own)
                            .map(value -> Arrays.stream(own)
                                            .map(one -> Math.signum(value - one))
                                            .sum()
                                    / own.length)
                            .toArray());
                    double error = expected / Math.sqrt(ranks.length);
                    return Math.abs(Vectors.mean(ranks)) <= UNNATURAL * error
                            && Math.abs(Vectors.rms(ranks) - expected) <= UNNATURAL * error / 2;
                });
    }

    /**
     * The better of an emulator and its rivals.
     *
     * @param design at which the emulator's noise is judged
     * @param natural the runs whose random inputs were drawn at random; empty if too few were
     */
    public static Fit choose(
            EmulatorSurrogate emulated,
            double[] design,
            Optional<Runs> natural,
            List<Statistic> statistics,
            FitSettings settings,
            Fanout fanout,
            Journal journal) {
        List<Validation> own = emulated.validations();
        double[] error = own.get(1).error();
        if (settings.estimator() == Estimator.EMULATOR) {
            return warned(new Fit(emulated, own, "the study asks for it"), journal);
        }
        if (Fidelity.of(emulated.inputs().design()).several()) {
            return warned(new Fit(emulated, own, "only it can learn from several levels"), journal);
        }
        boolean explained = emulated.emulator().noiseShare(design) < MAX_NOISE_SHARE;
        if (explained && (Vectors.max(error) < CLEAR || natural.isEmpty())) {
            return warned(
                    new Fit(emulated, own, "the recorded inputs explain the responses, with little or no noise"),
                    journal);
        }
        List<String> columns = emulated.runs().columns();
        if (natural.isEmpty()
                || !columns.containsAll(Quantities.sources(
                        statistics.stream().flatMap(one -> one.names().stream()).toList(), columns::contains))) {
            return warned(
                    new Fit(
                            emulated,
                            own,
                            natural.isEmpty()
                                    ? "the runs' random inputs were chosen and not drawn, which only it can allow for"
                                    : "the goal names a random input"),
                    journal);
        }
        Journal rivals = Journal.silent();
        Fit rival = journal.time("fits", () -> Fit.learn(natural.get().deriving(statistics), settings, fanout, rivals));
        double[] other = rival.chosen().orElseThrow().error();
        // Its hyperparameters saw the held-out runs, which flatters it by about as much as its errors are widened for
        // them.
        double[] ratios = Vectors.of(
                error.length,
                r -> Math.max(
                                CLEAR * CLEAR,
                                error[r] * emulated.emulator().outputs().get(r).tuning())
                        / Math.max(CLEAR * CLEAR, other[r]));
        boolean wins = (explained || Vectors.min(ratios) < BETTER)
                && IntStream.range(0, error.length).allMatch(r -> ratios[r] <= WORSE || error[r] < CLEAR);
        Validation theirs = rival.chosen().orElseThrow();
        if (wins) {
            return warned(
                    new Fit(
                            emulated,
                            List.of(
                                    own.get(0),
                                    new Validation(
                                            theirs.candidate(),
                                            theirs.actual(),
                                            theirs.predicted(),
                                            Arrays.copyOf(other, error.length)),
                                    own.get(1)),
                            "it predicts held-out runs at least as well as " + theirs.candidate()),
                    journal);
        }
        rivals.warnings().forEach(journal::warn);
        Validation passed = new Validation(
                own.get(1).candidate(),
                own.get(1).actual(),
                own.get(1).predicted(),
                Vectors.of(other.length, r -> r < error.length ? error[r] : Double.NaN));
        return new Fit(
                rival.surrogate(),
                Stream.concat(rival.validations().stream(), Stream.of(passed)).toList(),
                "the emulator does not predict held-out runs clearly better");
    }

    private static Fit warned(Fit fit, Journal journal) {
        fit.warnOfWeakResponses(journal);
        return fit;
    }
}
