package dev.plumb.calibration;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What some tests measured.
 *
 * @param tests a row for each: its design, and then each random input, which is NaN unless it was recorded
 * @param outputs the names of the numbers and curves that were measured
 * @param noise the sd of each of those; NaN where it is to be learnt
 * @param readings in the order of their tests
 */
public record Measurements(Matrix tests, List<String> outputs, double[] noise, List<Reading> readings)
        implements Serializable {
    /**
     * One measured number. On a curve it may lie between two of the model's points.
     *
     * @param at its place on the curve's axis; NaN for a plain number
     * @param below the model's output that it is compared with
     * @param above the next, which has this share in it
     */
    public record Reading(int test, int output, double at, String below, String above, double share, double value)
            implements Serializable {}

    /** The model's outputs that it takes. */
    public List<String> columns() {
        return readings.stream()
                .flatMap(one -> Stream.of(one.below(), one.above()))
                .distinct()
                .toList();
    }

    /** About the size of the changes in one output. */
    double scale(int output) {
        double[] values = readings.stream()
                .filter(one -> one.output() == output)
                .mapToDouble(Reading::value)
                .toArray();
        double scale = Math.max(Vectors.sd(values), 0.1 * Vectors.rms(values));
        return scale > 0 ? scale : 1;
    }

    /** With each curve kept at no more than this many of its places, evenly picked. */
    Measurements thinned(int most) {
        Map<Integer, double[]> places = readings.stream()
                .filter(one -> !Double.isNaN(one.at()))
                .collect(Collectors.groupingBy(
                        Reading::output,
                        Collectors.collectingAndThen(
                                Collectors.toList(),
                                own -> Vectors.distinct(
                                        own.stream().mapToDouble(Reading::at).toArray()))));
        return new Measurements(
                tests,
                outputs,
                noise,
                readings.stream()
                        .filter(one -> {
                            double[] all = places.getOrDefault(one.output(), new double[0]);
                            long index = Arrays.binarySearch(all, one.at());
                            return all.length <= most || (index + 1) * most / all.length > index * most / all.length;
                        })
                        .toList());
    }
}
