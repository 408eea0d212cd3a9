package dev.plumb.problem;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads objectives and constraints. A name in backticks or quotes may hold any character; a doubled quote is one. */
final class GoalParser {
    private static final Pattern BARE_NAME = Pattern.compile("[^\\s<>=(),`'\"][^<>=(),]*");
    private static final Pattern NUMBER = Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?");
    private static final Pattern JOINER = Pattern.compile("(?i)(and|or)\\b");

    private final String text;
    private int at;

    GoalParser(String text) {
        this.text = text;
    }

    Statistic wholeStatistic() {
        Statistic statistic = statistic();
        end();
        return statistic;
    }

    Constraint wholeConstraint() {
        Constraint constraint = new Constraint(text.strip(), statistic(), relation(), number());
        end();
        return constraint;
    }

    private Statistic statistic() {
        String word = name();
        int opening = at;
        if (!take("(")) {
            return Statistic.mean(word);
        }
        Statistic statistic =
                switch (word.toLowerCase(Locale.ROOT)) {
                    case "p" -> Statistic.probability(event());
                    case "e", "mean" -> Statistic.mean(name());
                    case "sd" -> Statistic.sd(name());
                    case "quantile" -> Statistic.quantile(name(), level());
                    case "cvar" -> Statistic.cvar(name(), level());
                    default -> {
                        at = opening;
                        throw error(
                                "one of P, mean, sd, quantile and cvar before '(' (put a name that has brackets in `backticks`)");
                    }
                };
        expect(")");
        return statistic;
    }

    private Event event() {
        List<Event.Comparison> parts = new ArrayList<>();
        Set<String> joiners = new HashSet<>();
        Optional<String> joiner;
        do {
            parts.add(new Event.Comparison(name(), relation(), number()));
            joiner = match(JOINER);
            joiner.ifPresent(word -> joiners.add(word.toLowerCase(Locale.ROOT)));
            if (joiners.size() > 1) {
                throw error("only 'and' or only 'or' in one event");
            }
        } while (joiner.isPresent());
        return new Event(parts, joiners.contains("or"));
    }

    private double level() {
        expect(",");
        return number();
    }

    private String name() {
        for (String quote : List.of("`", "\"", "'")) {
            if (take(quote)) {
                return quoted(quote);
            }
        }
        return match(BARE_NAME).orElseThrow(() -> error("a name")).strip();
    }

    private String quoted(String quote) {
        int close = text.indexOf(quote, at);
        while (close >= 0 && text.startsWith(quote, close + 1)) {
            close = text.indexOf(quote, close + 2);
        }
        if (close < 0) {
            throw error("a closing " + quote);
        }
        String name = text.substring(at, close).replace(quote + quote, quote);
        at = close + 1;
        return name;
    }

    private Relation relation() {
        for (Relation relation : Relation.values()) {
            if (take(relation.symbol())) {
                return relation;
            }
        }
        throw error("<=, >= or ==");
    }

    private double number() {
        return Double.parseDouble(match(NUMBER).orElseThrow(() -> error("a number")));
    }

    private Optional<String> match(Pattern pattern) {
        skipSpace();
        Matcher matcher = pattern.matcher(text).region(at, text.length());
        if (!matcher.lookingAt()) {
            return Optional.empty();
        }
        at = matcher.end();
        return Optional.of(matcher.group());
    }

    private boolean take(String token) {
        skipSpace();
        boolean found = text.startsWith(token, at);
        at += found ? token.length() : 0;
        return found;
    }

    private void expect(String token) {
        if (!take(token)) {
            throw error("'" + token + "'");
        }
    }

    private void end() {
        skipSpace();
        if (at < text.length()) {
            throw error("the end");
        }
    }

    private void skipSpace() {
        while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
            at++;
        }
    }

    private InputException error(String expected) {
        return new InputException(
                "cannot read " + Text.quote(text) + ": expected " + expected + " at character " + (at + 1));
    }
}
