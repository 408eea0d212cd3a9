package dev.plumb.emulator;

import dev.plumb.gp.kriging.CoKriging;
import dev.plumb.gp.regression.Observations;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import dev.plumb.problem.ValueRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Fits one {@link Emulator} to a growing list of runs at any number of levels. Each level is fitted alone, and as a {@link CoKriging} on each
 * coarser one, and keeps whichever predicts its runs best. So a level that tells nothing is passed over. The emulator predicts the last level.
 */
public final class FidelityFitter {
    /** The fewest results from which a level is fitted alone, and on a coarser one; heuristic. */
    public static final int FEWEST_ALONE = 5;

    public static final int FEWEST_JOINED = 2;

    /** A coarser level is proven once its factor is this many standard errors from zero; heuristic. */
    private static final double CLEAR = 3;

    /**
     * A level stands alone only once it has this many runs for each input and one more, or this many if a coarser one is proven. A fit to fewer
     * predicts its own runs well and is wrong away from them; heuristic.
     */
    private static final int RUNS_PER_INPUT = 2;

    private static final int RUNS_PER_INPUT_IF_PROVEN = 10;

    /** Two levels are the same if they differ by under this share of their size; heuristic. */
    private static final double SAME = 1e-6;

    private final InputSpace space;
    private final Fidelity fidelity;
    private final EmulatorPolicy policy;
    private final List<String> names;
    private final List<EmulatorFitter> alone;
    private final List<Surprises> surprises;
    private Optional<Emulator> latest = Optional.empty();
    private double surprise;

    /** One level's fit of one output, with the coarser levels in it from the nearest, and those of them that are proven. */
    private record Level(int rank, EmulatedOutput output, List<Integer> coarser, List<Integer> proven, double error) {}

    public FidelityFitter(InputSpace space, List<String> names, Map<String, ValueRange> ranges, EmulatorPolicy policy) {
        this.space = space;
        this.fidelity = Fidelity.of(space.design());
        this.policy = policy;
        this.names = List.copyOf(names);
        this.alone = Stream.generate(() -> new EmulatorFitter(space, names, ranges, policy))
                .limit(fidelity.levels().length)
                .toList();
        this.surprises = new ArrayList<>(Collections.nCopies(names.size(), Surprises.NONE));
    }

    /** The fitter of the last level alone. */
    public EmulatorFitter last() {
        return alone.get(fidelity.last());
    }

    /** As {@link EmulatorFitter#holdChoices}. */
    public void holdChoices() {
        alone.forEach(EmulatorFitter::holdChoices);
    }

    /** As {@link EmulatorFitter#surprise}, at the last level. */
    public double surprise() {
        return fidelity.several() ? surprise : last().surprise();
    }

    public Optional<Emulator> latest() {
        return fidelity.several() ? latest : last().latest();
    }

    /** Whether runs at these inputs are enough for a fit. */
    public boolean suffice(Matrix inputs) {
        return fidelity.rows(inputs, fidelity.last()).length >= FEWEST_JOINED
                && IntStream.range(0, alone.size())
                        .anyMatch(rank -> fidelity.rows(inputs, rank).length >= FEWEST_ALONE);
    }

    /** As {@link EmulatorFitter#fit}. With several levels the runs must {@link #suffice}, and none may be censored. */
    public Emulator fit(
            Matrix inputs, Matrix values, List<Observations> observations, boolean repeatable, Fanout fanout) {
        if (!fidelity.several()) {
            return last().fit(inputs, values, observations, repeatable, fanout);
        }
        latest.ifPresent(earlier -> noteSurprises(earlier, inputs, values));
        for (int rank = 0; rank < alone.size(); rank++) {
            int[] rows = fidelity.rows(inputs, rank);
            if (IntStream.range(0, names.size()).allMatch(r -> measured(values, rows, r).length >= FEWEST_ALONE)
                    && alone.get(rank).latest().map(Emulator::runs).orElse(0) < rows.length) {
                alone.get(rank).fit(inputs.pickRows(rows), values.pickRows(rows), repeatable, fanout);
            }
        }
        latest = Optional.of(new Emulator(
                space,
                IntStream.range(0, names.size())
                        .mapToObj(r -> fit(r, inputs, values, repeatable))
                        .toList(),
                inputs.rows()));
        return latest.get();
    }

    private static int[] measured(Matrix values, int[] rows, int output) {
        return Arrays.stream(rows)
                .filter(i -> !Double.isNaN(values.get(i, output)))
                .toArray();
    }

    private void noteSurprises(Emulator earlier, Matrix inputs, Matrix values) {
        int[] rows = Arrays.stream(fidelity.rows(inputs, fidelity.last()))
                .filter(i -> i >= earlier.runs())
                .toArray();
        surprise = rows.length > 0 ? 0 : surprise;
        for (int r = 0; r < names.size() && rows.length > 0; r++) {
            EmulatedOutput output = earlier.outputs().get(r);
            Surprises own = Surprises.of(output, inputs.pickRows(rows), Vectors.pick(values.column(r), rows));
            surprise = Math.max(surprise, Vectors.rms(own.sizes()) / output.caution());
            surprises.set(r, surprises.get(r).then(own, policy));
        }
    }

    private EmulatedOutput fit(int output, Matrix inputs, Matrix values, boolean repeatable) {
        List<Level> fitted = new ArrayList<>();
        for (int rank = 0; rank < alone.size(); rank++) {
            int[] rows = measured(values, fidelity.rows(inputs, rank), output);
            best(rank, output, fitted, inputs.pickRows(rows), Vectors.pick(values.column(output), rows), repeatable)
                    .ifPresent(fitted::add);
        }
        Level last = fitted.stream()
                .filter(level -> level.rank() == fidelity.last())
                .findFirst()
                .orElseThrow(() -> new InputException(Text.quote(names.get(output)) + " needs at least " + FEWEST_JOINED
                        + " values at the last level of the fidelity, and " + FEWEST_ALONE + " at one level"));
        int[] rows = measured(values, fidelity.rows(inputs, fidelity.last()), output);
        double[] truth = Vectors.pick(values.column(output), rows);
        return last.output()
                .among(
                        fitted.stream()
                                .filter(level -> level.rank() < last.rank())
                                .map(level -> {
                                    double[] own = Arrays.stream(level.output().mean(inputs.pickRows(rows)))
                                            .map(level.output()::restore)
                                            .toArray();
                                    Matrix both = Matrix.ofColumns(List.of(own, truth), truth.length)
                                            .covariance();
                                    int place = last.coarser().indexOf(level.rank());
                                    return new Agreement(
                                            level.rank(),
                                            place < 0 ? -1 : place + 1,
                                            truth.length > 2
                                                    ? both.get(0, 1) / Math.sqrt(both.get(0, 0) * both.get(1, 1))
                                                    : Double.NaN,
                                            Vectors.rms(Vectors.plus(own, -1, truth)) <= SAME * Vectors.rms(truth)
                                                    ? 0
                                                    : Vectors.mean(own) - Vectors.mean(truth),
                                            last.proven().contains(level.rank()));
                                })
                                .toList(),
                        last.coarser().isEmpty()
                                ? last.output().caution()
                                : Math.max(
                                        1,
                                        surprises
                                                .get(output)
                                                .caution(last.output().process(), truth, policy)));
    }

    private Optional<Level> best(
            int rank, int output, List<Level> coarser, Matrix inputs, double[] values, boolean repeatable) {
        Optional<Level> own = alone.get(rank)
                .latest()
                .map(emulator -> emulator.outputs().get(output))
                .map(fit -> new Level(rank, fit, List.of(), List.of(), fit.tuning() * error(fit, values)));
        List<Level> joined = coarser.stream()
                .filter(level -> values.length >= FEWEST_JOINED)
                .map(level -> joined(rank, level, inputs, values, repeatable))
                .toList();
        List<Level> proven =
                joined.stream().filter(level -> !level.proven().isEmpty()).toList();
        Optional<Level> enough = own.filter(level -> joined.isEmpty()
                || values.length
                        >= Math.max(
                                2 * FEWEST_ALONE,
                                (proven.isEmpty() ? RUNS_PER_INPUT : RUNS_PER_INPUT_IF_PROVEN)
                                        * (level.output().coordinates().column().length + 1)));
        return Stream.concat(enough.stream(), (proven.isEmpty() && enough.isEmpty() ? joined : proven).stream())
                .min(Comparator.comparingDouble(Level::error));
    }

    private static double error(EmulatedOutput fit, double[] values) {
        return Vectors.rms(Vectors.plus(fit.heldOut(values), -1, values));
    }

    private Level joined(int rank, Level coarser, Matrix inputs, double[] values, boolean repeatable) {
        EmulatedOutput base = coarser.output();
        CoKriging fit =
                CoKriging.of(base.process(), base.caution(), base.coordinates().features(inputs), values, repeatable);
        double noise =
                fit.process().noise() > OutputFitter.ROUNDING ? fit.process().noise() : 0;
        boolean exact = repeatable && space.random().size() == 0;
        EmulatedOutput output = new EmulatedOutput(
                base.name(),
                base.coordinates(),
                fit.process(),
                exact ? 0 : noise,
                1,
                0,
                exact ? noise : space.visible().length > 0 ? policy.systematic() * noise : 0,
                OutputLevels.ANY.within(base.levels().range()),
                List.of(),
                List.of());
        return new Level(
                rank,
                output,
                Stream.concat(Stream.of(coarser.rank()), coarser.coarser().stream())
                        .toList(),
                fit.clarity() < CLEAR
                        ? List.of()
                        : Stream.concat(Stream.of(coarser.rank()), coarser.proven().stream())
                                .toList(),
                error(output, values));
    }
}
