package dev.plumb.gp.regression;

import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * How each of some values was observed. An array that is empty says nothing of any row.
 *
 * @param sides 1 where the truth lies above the value, as in a test that was stopped; -1 where below; otherwise 0
 * @param errors each value's known standard error
 * @param batches rows with one number, from 0 up, share a shift that is no part of their own noise
 * @param specimens rows with one number are readings of one thing, and share a part of their noise
 */
public record Observations(int[] sides, double[] errors, int[] batches, int[] specimens) implements Serializable {
    public static final Observations PLAIN = new Observations(new int[0], new double[0], new int[0], new int[0]);

    public Observations withSides(int[] others) {
        return new Observations(others, errors, batches, specimens);
    }

    public Observations withErrors(double[] others) {
        return new Observations(sides, others, batches, specimens);
    }

    public Observations withBatches(int[] others) {
        return new Observations(sides, errors, others, specimens);
    }

    public Observations withSpecimens(int[] others) {
        return new Observations(sides, errors, batches, others);
    }

    /** With each of this many rows known to be a specimen of its own. */
    public Observations independent(int rows) {
        return withSpecimens(IntStream.range(0, rows).toArray());
    }

    public int side(int row) {
        return sides.length == 0 ? 0 : sides[row];
    }

    public double error(int row) {
        return errors.length == 0 ? 0 : errors[row];
    }

    public int batch(int row) {
        return batches.length == 0 ? 0 : batches[row];
    }

    public int specimen(int row) {
        return specimens.length == 0 ? row : specimens[row];
    }

    /** Whether the truth lies on this side of some value. */
    public boolean censored(int side) {
        return Arrays.stream(sides).anyMatch(own -> own == side);
    }

    public boolean censored() {
        return censored(1) || censored(-1);
    }

    public boolean batched() {
        return Arrays.stream(batches).anyMatch(batch -> batch != batches[0]);
    }

    /** Whether any specimen was read twice. */
    public boolean repeated() {
        return Arrays.stream(specimens).distinct().count() < specimens.length;
    }

    /** Whether a fit must hold all the rows in one matrix. */
    public boolean coupled() {
        return censored() || batched() || repeated();
    }

    /** Whether each row is just a value with a noise of its own. */
    public boolean plain() {
        return errors.length == 0 && !coupled();
    }

    /** Of this many rows, the first few readings of each specimen, in order. */
    public int[] firstReadings(int rows, int each) {
        Map<Integer, Integer> seen = new HashMap<>();
        return IntStream.range(0, rows)
                .filter(i -> seen.merge(specimen(i), 1, Integer::sum) <= each)
                .toArray();
    }

    public Observations pick(int[] rows) {
        UnaryOperator<int[]> picked = all ->
                all.length == 0 ? all : Arrays.stream(rows).map(i -> all[i]).toArray();
        return new Observations(
                picked.apply(sides),
                errors.length == 0 ? errors : Vectors.pick(errors, rows),
                picked.apply(batches),
                picked.apply(specimens));
    }

    /** The rows that have each label, by their first rows. */
    public static List<int[]> groups(int rows, IntFunction<?> label) {
        Map<Object, IntStream.Builder> groups = new LinkedHashMap<>();
        IntStream.range(0, rows)
                .forEach(i -> groups.computeIfAbsent(label.apply(i), key -> IntStream.builder())
                        .add(i));
        return groups.values().stream().map(group -> group.build().toArray()).toList();
    }
}
