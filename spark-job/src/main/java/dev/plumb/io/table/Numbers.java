package dev.plumb.io.table;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Numbers as simulators and people write them. */
public final class Numbers {
    /** Fortran writes D for E, and drops the letter from a three-digit exponent. */
    private static final Pattern NUMBER = Pattern.compile(
            "([+-]?(?:\\d++\\.?+\\d*+|\\.\\d++))(?:[eEdD]([+-]?\\d++))?|([+-]?\\d?\\.\\d++)([+-]\\d{3})");

    private static final String NOT_MEASURED = "|n/?a|null|none|#(n/a|n/v|nv)|-{1,3}|\\?";
    private static final String FAILED =
            "[+-]?(q?nan[qs]?(\\(\\w*\\))?|inf(inity)?|∞|1\\.#\\w+)|fail(ed|ure)?|#[a-z/0]+[!?]|\\*{3,}";
    private static final Pattern ABSENT = Pattern.compile(NOT_MEASURED, Pattern.CASE_INSENSITIVE);
    private static final Pattern MISSING = Pattern.compile(NOT_MEASURED + "|" + FAILED, Pattern.CASE_INSENSITIVE);
    private static final Pattern COMPARISON = Pattern.compile("([<>]=?+|[≤≥⩽⩾])\\s*+(?=[-+−.,\\d])");

    /** Where the true value lies, seen from a limit. */
    public enum Side {
        ABOVE,
        BELOW
    }

    /** A value known only to lie beyond a limit, as after a run-out or under a limit of detection. */
    public record Limit(Side side, double value) {}

    private Numbers() {}

    /** The value; NaN for a mark of a missing or failed value, such as nan, inf or #N/A; empty for any other text. */
    public static OptionalDouble parse(String text) {
        Matcher number = NUMBER.matcher(text.replace('−', '-'));
        if (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false")) {
            return OptionalDouble.of(text.length() == 4 ? 1 : 0);
        }
        if (!number.matches()) {
            return MISSING.matcher(text).matches() ? OptionalDouble.of(Double.NaN) : OptionalDouble.empty();
        }
        int first = number.group(1) != null ? 1 : 3;
        double value = Double.parseDouble(
                number.group(first + 1) == null
                        ? number.group(first)
                        : number.group(first) + "e" + number.group(first + 1));
        return OptionalDouble.of(Double.isFinite(value) ? value : Double.NaN);
    }

    /** The limit in a table's cell such as {@code >1000} or {@code ≤ 0.05}. The reader has made any decimal comma a point. */
    public static Optional<Limit> limit(String text) {
        int start = comparisonLength(text);
        double value = start == 0 ? Double.NaN : parse(text.substring(start)).orElse(Double.NaN);
        return Double.isNaN(value)
                ? Optional.empty()
                : Optional.of(new Limit(">≥⩾".indexOf(text.charAt(0)) >= 0 ? Side.ABOVE : Side.BELOW, value));
    }

    /** How many characters stand before the number in a limit; 0 in any other cell. */
    static int comparisonLength(String text) {
        Matcher comparison = COMPARISON.matcher(text);
        return comparison.lookingAt() ? comparison.end() : 0;
    }

    /** Whether a cell says that its run failed, as nan and #DIV/0! do. An empty cell or NA says only that nothing was measured. */
    public static boolean marksFailure(String text) {
        return Double.isNaN(parse(text).orElse(0)) && !ABSENT.matcher(text).matches();
    }

    /** Whether a cell says only that nothing was measured. */
    public static boolean isGap(String text) {
        return ABSENT.matcher(text).matches();
    }

    /** As {@link #parse}, for a cell that may be a number already. */
    public static OptionalDouble of(@Nullable Object cell) {
        return cell instanceof Number number
                ? OptionalDouble.of(Double.isFinite(number.doubleValue()) ? number.doubleValue() : Double.NaN)
                : parse(PartedTable.text(cell));
    }
}
