package dev.plumb.calibration;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignDependent;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Text;
import dev.plumb.problem.execution.TabulatedDistribution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The parameters of a model that some measurements allow, and what those leave unknown.
 *
 * @param measured the readings that were used
 * @param draws a row for each, all equally likely, and a column for each parameter
 * @param priors draws from the priors, likewise
 * @param noise of each measured output, with any scatter that a wrong model adds
 * @param discrepancy the sd of each output's smooth discrepancy; none if the model fits
 * @param predicted each reading, with the band that holds 95% of fresh measurements of it
 * @param runs of the model
 */
public record Calibration(
        Measurements measured,
        List<String> names,
        Matrix draws,
        Matrix priors,
        List<Estimate> noise,
        List<Estimate> discrepancy,
        List<Estimate> predicted,
        Doubts doubts,
        long runs) {
    /** Independent parts, and the particles in each: where a likelihood takes a few runs, and where it takes more work; heuristic. */
    private static final int PARTS = 8;

    private static final int PARTICLES = 1000;
    static final int FEW_PARTICLES = 400;

    /** If the parts disagree, they are run again with this many times the particles; heuristic. */
    private static final int RETRY = 3;

    /** Draws of the other random inputs, and the most places on one curve that they move; heuristic. */
    private static final int DRAWS = 32;

    private static final int MAX_PLACES = 30;

    /** A noise has hardly been learnt if its interval spans this factor, as it does with three or fewer spare readings; heuristic. */
    private static final double VAGUE = 5;

    /** Draws that the misfit and the bands are taken on; heuristic. */
    static final int CHECKED = 200;

    private static final int PREDICTED = 1000;

    /**
     * What the measurements cannot tell, or contradict.
     *
     * @param unmoved the parameters that stay at their priors
     * @param combined those of which only a combination is known
     * @param contradicted those whose priors the measurements contradict, with 1 if they ask for more and -1 if for less
     */
    public record Doubts(
            boolean converged, List<String> unmoved, List<String> combined, Map<String, Integer> contradicted) {}

    /** Refuses a parameter that is not a random input, or whose prior cannot stand alone. */
    public static int[] places(Simulation simulation, List<String> names) {
        RandomInputs random = simulation.random();
        int[] places = names.stream().mapToInt(random.names()::indexOf).toArray();
        Matrix mixing = random.linearised();
        for (int k = 0; k < places.length; k++) {
            String opening = "the parameter " + Text.quote(names.get(k));
            if (places[k] < 0) {
                throw new InputException(
                        opening + " is not a random input; give it a distribution under random, as its prior"
                                + (random.size() > 0 ? "; " + Text.suggest(names.get(k), random.names()) : ""));
            }
            if (names.indexOf(names.get(k)) < k) {
                throw new InputException(opening + " is named twice");
            }
            if (random.laws().get(places[k]) instanceof DesignDependent
                    || random.laws().get(places[k]).isSeed()) {
                throw new InputException(
                        opening
                                + " is a seed, or has a prior that depends on the design; a parameter must be the same in every test");
            }
            for (int other = 0; other < random.size(); other++) {
                if (!names.contains(random.names().get(other))
                        && Math.abs(Vectors.dot(mixing.row(other), mixing.row(places[k]))) > 1e-9) {
                    throw new InputException(opening + " is correlated with "
                            + Text.quote(random.names().get(other))
                            + ", which is not a parameter; make both parameters, or neither");
                }
            }
        }
        return places;
    }

    static Experiment experiment(
            Simulation simulation, Measurements measured, List<String> names, int draws, int places, Journal journal) {
        Measurements kept = measured.thinned(places);
        if (kept.readings().size() < measured.readings().size()) {
            journal.note("each measured curve is used at " + places
                    + " of its points, evenly picked, so the posterior is wider than all of them would make it");
        }
        int[] parameters = places(simulation, names);
        int[] others = Experiment.varying(simulation, kept, parameters);
        if (others.length > 0) {
            journal.note("these random inputs are no parameters, so they vary from test to test: "
                    + Text.list(Arrays.stream(others)
                            .mapToObj(simulation.random().names()::get)
                            .toList()));
        }
        return Experiment.of(simulation, kept, parameters, draws);
    }

    /** For a cheap model, which is run as often as it takes. */
    public static Calibration direct(
            Simulation given, Measurements measured, List<String> names, long seed, Fanout fanout, Journal journal) {
        Simulation simulation = TabulatedDistribution.within(given);
        boolean varies = Experiment.varying(simulation, measured, places(simulation, names)).length > 0;
        Experiment experiment =
                experiment(simulation, measured, names, DRAWS, varies ? MAX_PLACES : Integer.MAX_VALUE, journal);
        return of(
                new Forecaster.Direct(experiment, simulation),
                names,
                varies ? FEW_PARTICLES : PARTICLES,
                seed,
                fanout,
                journal);
    }

    static Calibration of(
            Forecaster forecaster, List<String> names, int particles, long seed, Fanout fanout, Journal journal) {
        Likelihood trusting = Likelihood.of(forecaster, false);
        Posterior first = journal.time(
                "posterior",
                () -> Posterior.of(new Tempering(trusting, trusting.dimension(), particles), PARTS, seed, fanout));
        boolean misfit = journal.time("checks", () -> Misfit.shows(trusting, first, seed));
        Likelihood likelihood = misfit ? Likelihood.of(forecaster, true) : trusting;
        IntFunction<Posterior> again = count -> journal.time(
                "posterior",
                () -> Posterior.of(
                        new Tempering(likelihood, likelihood.dimension(), count),
                        PARTS,
                        RandomStreams.derive(seed, "again", count),
                        fanout));
        List<Posterior> tries = new ArrayList<>(List.of(first));
        if (misfit) {
            tries.add(again.apply(particles));
        }
        if (!tries.get(tries.size() - 1).converged()) {
            tries.add(again.apply(RETRY * particles));
        }
        Posterior posterior = tries.get(tries.size() - 1);
        Matrix normals = posterior.normals();
        PriorChecks findings = new PriorChecks(names, normals.columnRange(0, names.size()));
        List<String> combined = findings.combined(likelihood, normals.rowRange(0, CHECKED));
        Experiment experiment = forecaster.experiment();
        Matrix some = normals.rowRange(0, Math.min(PREDICTED, normals.rows()));
        List<Forecaster.Forecast> forecasts = likelihood.forecasts(some);
        Calibration found = new Calibration(
                experiment.measured(),
                names,
                experiment.values(normals),
                experiment.values(new Gaussians(seed, "priors", 0).matrix(normals.rows(), names.size())),
                estimates(normals, likelihood::noise),
                misfit ? estimates(normals, likelihood::bias) : List.of(),
                predicted(likelihood, some, forecasts, seed),
                new Doubts(
                        posterior.converged(),
                        findings.unmoved(combined),
                        combined,
                        new PriorChecks(names, first.normals().columnRange(0, names.size())).contradicted(misfit)),
                (tries.stream().mapToLong(Posterior::evaluations).sum()
                                + (2L + names.size()) * CHECKED
                                + 1
                                + some.rows())
                        * experiment.runs().rows());
        double blur = likelihood.emulatorShare(some, forecasts);
        found.warn(blur > Misfit.BLURRED, journal);
        if (blur > Misfit.BLURRED) {
            journal.warn("the emulator's error is " + Text.number(blur, 2)
                    + " times the measurements' noise, and widens the posterior; more runs would narrow it");
        }
        return found;
    }

    /** The mean of some draws, and the range of the middle 95%. */
    public static Estimate estimate(double[] draws) {
        return new Estimate(Vectors.mean(draws), Vectors.quantile(draws, 0.025), Vectors.quantile(draws, 0.975));
    }

    private static List<Estimate> estimates(Matrix normals, UnaryOperator<double[]> figures) {
        List<double[]> rows = IntStream.range(0, normals.rows())
                .mapToObj(normals::row)
                .map(figures)
                .toList();
        return IntStream.range(0, rows.get(0).length)
                .mapToObj(r -> estimate(rows.stream().mapToDouble(row -> row[r]).toArray()))
                .toList();
    }

    private static List<Estimate> predicted(
            Likelihood likelihood, Matrix normals, List<Forecaster.Forecast> forecasts, long seed) {
        List<Measurements.Reading> readings = likelihood.experiment().measured().readings();
        Scatter scatter = likelihood.experiment().scatter();
        double[] fresh = new Gaussians(seed, "predicted", 0).vector(forecasts.size());
        List<double[]> noise = IntStream.range(0, fresh.length)
                .mapToObj(i -> likelihood.noise(normals.row(i)))
                .toList();
        List<double[]> bias = IntStream.range(0, fresh.length)
                .mapToObj(i -> likelihood.bias(normals.row(i)))
                .toList();
        return IntStream.range(0, readings.size())
                .mapToObj(j -> estimate(IntStream.range(0, fresh.length)
                        .mapToDouble(i -> {
                            Forecaster.Forecast own = forecasts.get(i);
                            int r = readings.get(j).output();
                            double emulated = own.errors().length > 0 ? Math.hypot(own.errors()[j], own.noise()[j]) : 0;
                            return own.values().get(j, scatter.pick((i + 0.5) / fresh.length))
                                    + fresh[i] * Vectors.norm(new double[] {noise.get(i)[r], bias.get(i)[r], emulated});
                        })
                        .filter(Double::isFinite)
                        .toArray()))
                .toList();
    }

    /** What the measurements say of one parameter, in a word or two. */
    public String finding(String name) {
        return doubts.contradicted().containsKey(name)
                ? "prior contradicted"
                : doubts.combined().contains(name)
                        ? "known only in combination"
                        : doubts.unmoved().contains(name) ? "not learnt" : "learnt";
    }

    private void warn(boolean blurred, Journal journal) {
        IntStream.range(0, noise.size())
                .filter(r -> Double.isNaN(measured.noise()[r])
                        && (noise.get(r).upper() > VAGUE * noise.get(r).lower() || !doubts.converged()))
                .forEach(r -> journal.warn("the readings say little of the noise in "
                        + Text.quote(Text.bare(measured.outputs().get(r)))
                        + ", so the posterior's width rests on a guess; give it under calibrate.noise"));
        if (!doubts.converged()) {
            journal.warn(
                    "the sampler has not converged: its independent parts disagree, so do not rely on the posterior; narrow the priors, or fix some parameters");
        }
        if (!discrepancy.isEmpty()) {
            journal.warn(
                    "no parameters fit the measurements within their noise, so the model is wrong, or a prior or the noise is too narrow; the posterior is"
                            + " widened for a discrepancy, and may still be biased");
        }
        doubts.contradicted()
                .forEach((name, side) ->
                        journal.warn("the measurements contradict the prior of " + Text.quote(name) + ": they ask for "
                                + (side > 0 ? "more" : "less") + " than it allows; check it, and its units"));
        if (!doubts.combined().isEmpty()) {
            journal.warn("only a combination of " + Text.list(doubts.combined())
                    + " is known, and the priors set the rest; use their draws together, never their estimates alone");
        }
        doubts.unmoved()
                .forEach(name -> journal.warn((blurred ? "as far as the emulator can read them, " : "")
                        + "the measurements tell little or nothing of " + Text.quote(name)
                        + ", which stays at its prior"));
    }
}
