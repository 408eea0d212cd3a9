package dev.plumb.surrogate;

import dev.plumb.emulator.InputSpace;
import dev.plumb.gp.regression.GpRegression;
import dev.plumb.gp.regression.Observations;
import dev.plumb.numeric.Internal;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import dev.plumb.surrogate.validation.BandwidthChoice;
import dev.plumb.surrogate.validation.EstimatorComparison;
import dev.plumb.surrogate.validation.Fold;
import dev.plumb.surrogate.validation.ManifoldLead;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The result of learning from a table of runs: the surrogate, and the cross-validation scores by which its estimator
 * was chosen. Start with {@link #learn}.
 *
 * @param validations each candidate's error on held-out rows, the constant predictor's first
 * @param reason why an emulator was taken or passed over; empty if none was tried
 */
public record Fit(
        Surrogate surrogate,
        List<Validation> validations,
        @Internal String reason) {
    /** The name of the baseline candidate, which predicts each response's mean at every design. */
    public static final String CONSTANT = "constant";

    /** An error above this share of the constant predictor's does not count as beating it; heuristic. */
    private static final double BEATS = 0.97;

    /** An error above this many times the constant predictor's shows a fit that goes wild; heuristic. */
    private static final double WILD = 2;

    /** With fewer runs than this for each variable and one more, an effect may well go unseen; heuristic. */
    private static final int RUNS_PER_VARIABLE = 8;

    @Internal
    public Fit {}

    public Fit(Surrogate surrogate, List<Validation> validations) {
        this(surrogate, validations, "");
    }

    public static Fit learn(Runs runs, FitSettings given, Fanout fanout, Journal journal) {
        return learn(runs, RunParts.of(runs, fanout), given, fanout, journal);
    }

    /** Learns from a table of any size, of which {@code runs} are all the rows or a random sample. */
    @Internal
    public static Fit learn(Runs runs, RunParts all, FitSettings given, Fanout fanout, Journal journal) {
        check(runs, given);
        if (given.estimator() == Estimator.EMULATOR) {
            return EmulatorChoice.fit(
                    runs, InputSpace.of(runs.space()), runs.designs(), List.of(), given, fanout, journal);
        }
        Runs held = RunSample.of(runs, given.heldRows(), given.seed());
        if (given.estimator() != Estimator.PAPER
                && given.estimator() != Estimator.MANIFOLD
                && !given.assumptions().exact()) {
            held = Specimens.marked(held, fanout, journal);
        }
        if (held.observations().stream().anyMatch(Observations::coupled)) {
            held = RunSample.of(held, GpRegression.MAX_EXACT_ROWS, given.seed());
        }
        Fit fit = given.estimator() == Estimator.PAPER
                ? new Fit(KernelSurrogate.paper(held, given, fanout, journal), List.of())
                : validated(held, given.with(given.assumptions().completed(runs, journal)), fanout, journal);
        return held.size() < all.size() ? fit.extendedTo(all, journal) : fit;
    }

    private Fit extendedTo(RunParts all, Journal journal) {
        int held = surrogate.runs().size();
        if (!surrogate.runs().observations().stream().allMatch(Observations::plain)) {
            journal.warn("with batches, specimens, censored values or known errors the fit uses " + held + " of the "
                    + all.size() + " runs, taken at random");
            return this;
        }
        if (surrogate instanceof ResidualSurrogate residual) {
            journal.note("all " + all.size() + " runs give the means; " + held
                    + " of them, taken at random, give the noise, its tails, any chance of passing and the validation");
            return new Fit(journal.time("all rows", () -> residual.refitted(all)), validations);
        }
        journal.warn("the estimator " + surrogate.estimator().text() + " uses " + held + " of the " + all.size()
                + " runs, taken at random; --estimator residual uses them all");
        return this;
    }

    private static Fit validated(Runs runs, FitSettings given, Fanout fanout, Journal journal) {
        EstimatorComparison comparison =
                journal.time("fits", () -> EstimatorComparison.fit(runs, Fold.of(runs, given.seed()), given, fanout));
        FitSettings settings = given.with(given.assumptions().recognising(runs, comparison.models(), journal));
        Optional<BandwidthChoice> manifold = comparison
                .manifold()
                .filter(choice -> !settings.assumptions().exact())
                .filter(choice -> comparison
                        .residual()
                        .map(other -> ManifoldLead.isClear(choice.validation(), other))
                        .orElse(true));
        Surrogate surrogate = manifold.isPresent()
                ? KernelSurrogate.manifold(
                        runs,
                        settings,
                        manifold.get().bandwidth(),
                        manifold.get().validation().error(),
                        fanout,
                        journal)
                : ResidualSurrogate.of(runs, comparison.models(), settings, fanout, journal);
        Fit fit = new Fit(
                surrogate instanceof KernelSurrogate smoother
                                && comparison.models().isEmpty()
                        ? journal.time("fits", () -> Oversmoothing.checked(smoother, fanout, journal))
                        : surrogate,
                comparison.validations());
        fit.warnOfWeakResponses(journal);
        return fit;
    }

    /** The residual estimator with no cross-validation, for a fit that only steers the next runs. */
    public static Surrogate unvalidated(Runs runs, FitSettings settings, Fanout fanout, Journal journal) {
        check(runs, settings);
        FitSettings residual = new FitSettings(
                Estimator.RESIDUAL,
                settings.manifold(),
                settings.forFold(0).chains(),
                settings.seed(),
                settings.assumptions().completed(runs, journal));
        return ResidualSurrogate.of(
                runs,
                journal.time("fits", () -> EstimatorComparison.fit(runs, List.of(), residual, fanout))
                        .models(),
                residual,
                fanout,
                journal);
    }

    /** Refuses runs that are too few, or that the estimator cannot take. */
    static void check(Runs runs, FitSettings settings) {
        if (runs.size() < Runs.FEWEST) {
            throw new InputException(
                    "the table has " + runs.size() + " usable rows; at least " + Runs.FEWEST + " are needed");
        }
        for (int r = 0; r < runs.responses().size(); r++) {
            InputException.require(
                    runs.independentValues(r) >= Runs.FEWEST_MEASURED,
                    "the number of runs that give a value of "
                            + Text.quote(runs.responses().get(r)) + ", and not just a gap or a limit,",
                    "at least " + Runs.FEWEST_MEASURED,
                    runs.independentValues(r));
        }
        if (!runs.plain() && (settings.estimator() == Estimator.MANIFOLD || settings.estimator() == Estimator.PAPER)) {
            throw new InputException("the estimator " + settings.estimator().text()
                    + " cannot take gaps, censored values, batches or known errors; residual and auto can");
        }
    }

    /** That of the estimator in use, unless it is the paper's, which is not validated. */
    public Optional<Validation> chosen() {
        return validations.stream()
                .filter(validation ->
                        validation.candidate().equals(surrogate.estimator().text()))
                .findFirst();
    }

    /** The responses that the estimator in use predicts no better than a constant. */
    List<String> weakResponses() {
        List<String> responses = surrogate.runs().responses();
        return IntStream.range(0, responses.size())
                .filter(this::isWeak)
                .mapToObj(responses::get)
                .toList();
    }

    private boolean isWeak(int response) {
        return !(chosen().orElseThrow().error()[response]
                        <= BEATS * validations.get(0).error()[response])
                && !surrogate.followsWarped(response);
    }

    void warnOfWeakResponses(Journal journal) {
        double[] constant = validations.get(0).error();
        double[] error = chosen().orElseThrow().error();
        for (int r = 0; r < error.length; r++) {
            String response = Text.quote(surrogate.runs().responses().get(r));
            if (!Double.isFinite(error[r]) || error[r] > WILD * constant[r]) {
                journal.warn(
                        "the fit of " + response + " is far worse than a constant on held-out rows (error "
                                + (Double.isFinite(error[r]) ? Text.number(error[r], 2) : "not finite") + " against "
                                + Text.number(constant[r], 2)
                                + "): some of its predictions are wild, so run the simulator at the answer before relying on it");
            } else if (isWeak(r)) {
                journal.warn("nothing predicts " + response
                        + " better than a constant on held-out rows (error " + Text.number(error[r], 2) + " against "
                        + Text.number(constant[r], 2)
                        + "): "
                        + (surrogate.runs().size()
                                        < RUNS_PER_VARIABLE
                                                * (surrogate.runs().space().size() + 1)
                                ? surrogate.runs().size() + " runs are too few to show how the design affects it"
                                : "the runs show little or no effect of the design on its mean"));
            }
        }
    }
}
