package dev.plumb.report;

import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Text;
import dev.plumb.problem.Variable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One chart, as data for report.js to draw.
 *
 * @param wide whether it takes the page's whole width
 */
public record Chart(String title, Axis x, Axis y, List<Series> series, boolean wide) {
    public Chart {
        title = Text.bare(title);
    }

    public Chart(String title, Axis x, Axis y, List<Series> series) {
        this(title, x, y, series, false);
    }

    /**
     * An axis.
     *
     * @param labels the names of the values 0, 1, ..., if it shows a category
     * @param stepped whether there is nothing between its values
     */
    public record Axis(String name, boolean log, List<String> labels, boolean stepped) {
        public static Axis of(String name) {
            return new Axis(Text.bare(name), false, List.of(), false);
        }

        public static Axis logarithmic(String name) {
            return new Axis(name, true, List.of(), false);
        }

        public static Axis of(Variable variable) {
            return new Axis(variable.name(), variable.log(), variable.labels(), variable.discrete());
        }
    }

    /** How a series is drawn. Its points are (x, y), unless stated. */
    public enum Style {
        LINE,
        STEPS,
        SECOND_LINE,
        THIRD_LINE,
        FOURTH_LINE,
        FAINT_LINE,
        POINTS,
        SECOND_POINTS,
        BEST,
        FRONT,
        NUMBERED,
        /** (x, lower, upper). */
        BAND,
        /** (from, to): stretches of the x axis. */
        RANGES,
        /** (x, y, x lower, x upper, y lower, y upper). */
        ERRORS,
        /** (value, row, lower, upper). */
        BARS,
        SECOND_BARS,
        /** (left, right, height). */
        HISTOGRAM,
        SECOND_HISTOGRAM,
        /** (x, y, value) on a grid, with y changing fastest. */
        SURFACE,
        /** The same, and covered where the value is below zero. */
        VEIL
    }

    /**
     * Points under one name. A value that is not finite leaves a gap.
     *
     * @param notes what hovering over each point shows; empty for its coordinates
     */
    public record Series(String name, Style style, List<List<Object>> points, List<String> notes) {
        public static Series of(String name, Style style, double[]... columns) {
            return of(name, style, Matrix.ofColumns(List.of(columns), columns[0].length));
        }

        public static Series of(String name, Style style, Matrix points) {
            // ECharts reads "-" as a missing value.
            return new Series(
                    name,
                    style,
                    IntStream.range(0, points.rows())
                            .mapToObj(i -> Arrays.stream(points.row(i))
                                    .<Object>mapToObj(value -> Double.isFinite(value)
                                            ? new BigDecimal(value).round(new MathContext(7))
                                            : "-")
                                    .toList())
                            .toList(),
                    List.of());
        }

        public Series noting(List<String> texts) {
            return new Series(name, style, points, texts);
        }
    }
}
