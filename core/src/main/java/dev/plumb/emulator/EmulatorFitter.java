package dev.plumb.emulator;

import dev.plumb.gp.regression.Observations;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Curves;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.ValueRange;
import dev.plumb.problem.expression.CurveFormula;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Fits an {@link Emulator} to a growing list of runs, an output in each task. */
public final class EmulatorFitter {
    /** The most runs in an emulator, whose cost grows as their cube; heuristic. */
    public static final int MAX_RUNS = 1000;

    /** About how long a fit takes, for each pair of runs; heuristic. */
    private static final double SECONDS_PER_PAIR = 3e-6;

    private final InputSpace space;
    private final List<String> names;

    private final Map<String, ValueRange> ranges;
    private List<OutputFitter> fitters;
    private final List<ReadingFitter> readers;
    private Optional<Emulator> latest = Optional.empty();
    private double surprise;
    private boolean held;

    private record Task(
            List<OutputFitter> fitters,
            List<String> names,
            List<Coordinates> choices,
            Matrix inputs,
            Matrix values,
            List<Observations> observations,
            boolean exact,
            boolean held)
            implements Serializable {
        OutputFitter.Fitted fit(int output) {
            int[] rows = IntStream.range(0, values.rows())
                    .filter(i -> !Double.isNaN(values.get(i, output)))
                    .toArray();
            return fitters.get(output)
                    .fit(
                            names.get(output),
                            choices,
                            inputs.pickRows(rows),
                            Vectors.pick(values.column(output), rows),
                            observations.isEmpty()
                                    ? Observations.PLAIN
                                    : observations.get(output).pick(rows),
                            exact,
                            held);
        }
    }

    /** For outputs with these names.  */
    public EmulatorFitter(InputSpace space, List<String> names, Map<String, ValueRange> ranges, EmulatorPolicy policy) {
        this.ranges = ranges;
        this.space = space;
        this.names = List.copyOf(names);

        this.fitters = Collections.nCopies(names.size(), new OutputFitter(policy));
        this.readers = new ArrayList<>(Collections.nCopies(names.size(), ReadingFitter.FRESH));
    }

    /**
     * From here on no new kind of fit is tried. Another kind doubts other places, and the last runs could not visit
     * them.
     */
    public void holdChoices() {
        held = latest.isPresent();
    }

    /**
     * Fits runs that begin with those of the last call.
     *
     * @param repeatable whether the same inputs are known to always give the same outputs
     */
    public Emulator fit(Matrix inputs, Matrix values, boolean repeatable, Fanout fanout) {
        return fit(inputs, values, List.of(), repeatable, fanout);
    }

    /** The same for a table in which values may be censored, or NaN where they were not measured. */
    public Emulator fit(
            Matrix inputs, Matrix values, List<Observations> observations, boolean repeatable, Fanout fanout) {
        boolean exact = repeatable && space.random().size() == 0;
        int count = inputs.rows();
        latest.filter(earlier -> earlier.runs() < count).ifPresent(earlier -> {
            List<Surprises> surprises = IntStream.range(0, names.size())
                    .mapToObj(r -> Surprises.of(
                            earlier.outputs().get(r),
                            inputs.rowRange(earlier.runs(), count),
                            values.rowRange(earlier.runs(), count).column(r)))
                    .toList();
            surprise = IntStream.range(0, names.size())
                    .mapToDouble(r -> Vectors.rms(surprises.get(r).sizes())
                            / earlier.outputs().get(r).caution())
                    .max()
                    .orElse(0);
            fitters = IntStream.range(0, names.size())
                    .mapToObj(r -> fitters.get(r).surprisedBy(surprises.get(r)))
                    .toList();
        });
        List<OutputFitter.Fitted> fitted = fanout.forWork(
                        names.size() < 2 ? 0 : SECONDS_PER_PAIR * count * count * names.size())
                .map(
                        "emulator",
                        new Task(
                                fitters,
                                names,
                                Coordinates.choices(space, inputs),
                                inputs,
                                values,
                                observations,
                                exact,
                                held),
                        names.size(),
                        Task::fit);
        fitters = fitted.stream().map(OutputFitter.Fitted::next).toList();
        latest = Optional.of(new Emulator(
                space,
                fitted.stream()
                        .map(OutputFitter.Fitted::output)
                        .map(output -> output.within(ranges.getOrDefault(output.name(), ValueRange.ANY)))
                        .toList(),
                count));
        return latest.get();
    }

    /**
     * The last fit, with each output that is a reading of one curve read off that curve's emulator, if that is better. With a
     * seed among the inputs the curves have noise, whose effect on a peak no smooth curve shows.
     *
     * @param rows the same runs, with these columns
     */
    public Emulator withReadings(Curves curves, List<String> columns, Matrix rows) {
        Emulator plain = latest.orElseThrow();
        List<EmulatedOutput> outputs = new ArrayList<>(plain.outputs());
        for (int r = 0;
                r < names.size() && space.visible().length == space.random().size();
                r++) {
            Optional<CurveFormula> reading = Optional.of(names.get(r))
                    .filter(curves.readings()::contains)
                    .flatMap(curves::formula)
                    .filter(formula ->
                            formula.sources().size() == 1 && space.names().containsAll(formula.numbers()));
            if (reading.isPresent()
                    && !outputs.get(r).levels().any()
                    && outputs.get(r).warp().sd() > 0) {
                Matrix arguments = rows.pickColumns(reading.get().places(columns));
                if (Double.isFinite(Arrays.stream(arguments.data()).sum())) {
                    ReadingFitter.Fitted fitted = readers.get(r)
                            .fit(
                                    outputs.get(r),
                                    reading.get(),
                                    space,
                                    rows.columnRange(0, space.size()),
                                    arguments.columnRange(
                                            reading.get().numbers().size(), arguments.columns()),
                                    rows.column(columns.indexOf(names.get(r))));
                    readers.set(r, fitted.next());
                    outputs.set(r, fitted.output());
                }
            }
        }
        latest = Optional.of(new Emulator(space, outputs, plain.runs()));
        return latest.get();
    }

    /**
     * The RMS error of the fit before the last at the runs that followed it, in its own standard errors, for the worst
     * output.
     */
    public double surprise() {
        return surprise;
    }

    /** The last fit, if there has been one. */
    public Optional<Emulator> latest() {
        return latest;
    }
}
