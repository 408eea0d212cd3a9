package dev.plumb.io.table;

import dev.plumb.io.storage.Location;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A file of a table. In a table that is partitioned as Hive and Spark do it, each folder above the file is named
 * {@code column=value}, and gives that value to all its rows.
 *
 * @param partition those values by column, from the outermost folder inwards
 */
record TablePart(Location file, Map<String, String> partition) {
    private static final String NULL_VALUE = "__HIVE_DEFAULT_PARTITION__";
    private static final Pattern ESCAPES = Pattern.compile("(%\\p{XDigit}{2})++");

    TablePart(Location file) {
        this(file, Map.of());
    }

    static boolean namesPartition(String folder) {
        return folder.indexOf('=') > 0;
    }

    /** As it lies in a folder that names a partition. */
    TablePart within(String folder) {
        int equals = folder.indexOf('=');
        String value = folder.substring(equals + 1);
        Map<String, String> values = new LinkedHashMap<>();
        values.put(
                unescaped(folder.substring(0, equals)),
                value.equals(NULL_VALUE) ? "" : unescaped(value).strip());
        values.putAll(partition);
        return new TablePart(file, values);
    }

    /** Unlike in a URL's query, a plus and a lone percent sign stand for themselves. */
    private static String unescaped(String text) {
        return ESCAPES.matcher(text)
                .replaceAll(escapes -> Matcher.quoteReplacement(
                        new String(HexFormat.of().withPrefix("%").parseHex(escapes.group()), StandardCharsets.UTF_8)));
    }

    /** The file's own columns, and then the partition's. Some writers keep the latter in the file too. */
    List<String> names(List<String> own) {
        return Stream.concat(own.stream(), added(own)).toList();
    }

    /** The cells that follow the file's own in each row. */
    List<String> cells(List<String> own) {
        return added(own).map(partition::get).toList();
    }

    private Stream<String> added(List<String> own) {
        return partition.keySet().stream().filter(name -> !own.contains(name));
    }
}
