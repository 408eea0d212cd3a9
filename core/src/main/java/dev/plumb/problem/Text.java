package dev.plumb.problem;

import dev.plumb.numeric.Vectors;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Numbers and names as they appear in messages. */
public final class Text {
    private static final Pattern PLAIN_NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_.]*");

    private static final Pattern BOUND = Pattern.compile("⟦[^⟧]*+⟧");

    /** The most characters of a user's text that a message shows; heuristic. */
    private static final int MAX_QUOTE = 60;

    /** The most items that a message lists; heuristic. */
    private static final int MAX_LIST = 12;

    /** A near miss may always differ by this many edits; heuristic. */
    private static final int MIN_TYPOS = 2;

    /** A longer one may differ by one edit in this many letters; heuristic. */
    private static final int LETTERS_PER_TYPO = 3;

    private Text() {}

    /** Five significant digits. */
    public static String number(double value) {
        return number(value, 5);
    }

    public static String number(double value, int digits) {
        if (!Double.isFinite(value)) {
            return Double.toString(value);
        }
        BigDecimal rounded =
                new BigDecimal(value).round(new MathContext(digits)).stripTrailingZeros();
        double size = Math.abs(value);
        return size == 0 || (size >= 1e-4 && size < 1e9)
                ? rounded.toPlainString()
                : String.format(Locale.ROOT, "%." + (rounded.precision() - 1) + "e", rounded);
    }

    /** Text that parses back to the same double, with no ".0" on a whole number. */
    public static String exact(double value) {
        return value == Math.rint(value) && Math.abs(value) < 1e15
                ? Long.toString((long) value)
                : Double.toString(value);
    }

    /** Five significant digits, and near 1 as many more as show three of the distance from it. */
    public static String probability(double value) {
        return value > 0.99 && value < 1
                ? number(value, (int)
                        Vectors.clamp(2 + Math.ceil(-Math.log10(1 - value)), 5, value < 1 - 1e-15 ? 15 : 16))
                : number(value);
    }

    public static String percent(double share) {
        return number(100 * share, 3) + "%";
    }

    /** A formula without the values that a {@link Scope} has put beside its names. */
    public static String bare(String text) {
        return text.indexOf('⟦') < 0 ? text : BOUND.matcher(text).replaceAll("");
    }

    /** A user's text in quotes, on one line and of bounded length. */
    public static String quote(String whole) {
        String text = bare(whole);
        String shown = text.length() > MAX_QUOTE ? text.substring(0, MAX_QUOTE) + "..." : text;
        return "'" + shown.replaceAll("\\p{Cntrl}", "?") + "'";
    }

    /** A name as it would be written in an objective or constraint. */
    public static String name(String name) {
        return PLAIN_NAME.matcher(name).matches() ? name : "`" + bare(name).replace("`", "``") + "`";
    }

    /** The first few items, with commas. */
    public static String list(Collection<String> items) {
        String shown = items.stream()
                .limit(MAX_LIST)
                .map(Text::bare)
                .map(item -> item.length() > MAX_QUOTE ? quote(item) : item)
                .collect(Collectors.joining(", "))
                .replaceAll("\\p{Cntrl}", "?");
        return items.size() > MAX_LIST ? shown + " and " + (items.size() - MAX_LIST) + " more" : shown;
    }

    /** "did you mean ...?" for a near miss, else the choices. */
    public static String suggest(String wrong, Collection<String> choices) {
        return choices.stream()
                .min(Comparator.comparingInt(choice -> distance(wrong, choice)))
                .filter(choice -> distance(wrong, choice) <= Math.max(MIN_TYPOS, wrong.length() / LETTERS_PER_TYPO))
                .map(choice -> "did you mean " + quote(choice) + "?")
                .orElseGet(() -> "the choices are " + list(choices));
    }

    /** Whether two names differ by about one slip of the keys. */
    public static boolean nearlySame(String one, String other) {
        return distance(one, other) <= Math.min(MIN_TYPOS, Math.max(one.length(), other.length()) / 2);
    }

    private static int distance(String left, String right) {
        return LevenshteinDistance.getDefaultInstance()
                .apply(left.toLowerCase(Locale.ROOT), right.toLowerCase(Locale.ROOT));
    }
}
