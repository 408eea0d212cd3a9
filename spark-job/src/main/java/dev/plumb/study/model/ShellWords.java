package dev.plumb.study.model;

import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Quotes words so that a POSIX shell takes them as they are. */
public final class ShellWords {
    private ShellWords() {}

    static String quoted(String word) {
        return word.matches("[\\w@%+=:,./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
    }

    public static String line(Stream<String> words) {
        return words.map(ShellWords::quoted).collect(Collectors.joining(" "));
    }
}
