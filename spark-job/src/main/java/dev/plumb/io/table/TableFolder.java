package dev.plumb.io.table;

import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.storage.Location;
import dev.plumb.problem.InputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Finds the files that a folder holds a table in. */
final class TableFolder {
    private TableFolder() {}

    /** Every file, in the folder or its partitions, but those that are empty, or that Spark and Hadoop hide. An output of Plumb's, and each one within the folder, gives its runs or its samples. */
    static List<TablePart> parts(Location folder) throws IOException {
        List<TablePart> parts = within(folder);
        if (parts.isEmpty()) {
            throw new InputException(folder + " holds no part files");
        }
        return parts;
    }

    private static List<TablePart> within(Location folder) throws IOException {
        List<String> names = folder.list();
        if (names.contains(OutputFolder.RESULT)) {
            Location table = OutputFolder.finishedFile(
                    folder,
                    Stream.of("runs.csv", "samples.csv", "samples.parquet")
                            .filter(names::contains)
                            .findFirst()
                            .orElseThrow(() -> new InputException(
                                    folder + " is an output of Plumb with no table of runs; name a file in it")));
            return table.isFolder() ? parts(table) : List.of(new TablePart(table));
        }
        refuseLogged(folder, names);
        List<TablePart> parts = new ArrayList<>();
        for (String name : names) {
            Location part = folder.child(name);
            boolean partition = TablePart.namesPartition(name) && part.isFolder();
            if (name.startsWith(".") || (name.startsWith("_") && !partition)) {
                continue;
            }
            if (!part.isFolder()) {
                parts.addAll(part.size() > 0 ? List.of(new TablePart(part)) : List.of());
            } else if (part.child(OutputFolder.RESULT).exists()) {
                parts.addAll(parts(part));
            } else if (partition) {
                partition(part).forEach(inner -> parts.add(inner.within(name)));
            } else {
                throw new InputException(
                        part
                                + " is a folder; a table's folder must hold only its part files, folders named column=value, or finished outputs of Plumb");
            }
        }
        return parts;
    }

    /** A partition may be empty. One with nothing but a hidden folder is still being written. */
    private static List<TablePart> partition(Location folder) throws IOException {
        List<TablePart> parts = within(folder);
        for (String name : parts.isEmpty() ? folder.list() : List.<String>of()) {
            if (!TablePart.namesPartition(name) && folder.child(name).isFolder()) {
                throw new InputException(folder + " holds no part files, and may be unfinished");
            }
        }
        return parts;
    }

    /** These formats keep deleted and outdated rows in their files, and only a log says which still count. */
    private static void refuseLogged(Location folder, List<String> names) throws IOException {
        Location log = folder.child("metadata");
        String format = names.contains("_delta_log")
                ? "Delta Lake"
                : names.stream().anyMatch(name -> name.startsWith(".hoodie"))
                        ? "Hudi"
                        : names.contains("metadata")
                                        && log.isFolder()
                                        && log.list().stream().anyMatch(name -> name.contains(".metadata.json"))
                                ? "Iceberg"
                                : "";
        if (!format.isEmpty()) {
            throw new InputException(
                    folder + " is a table in the " + format
                            + " format, whose files also hold deleted rows; load it in Spark and call Plumb.optimize, or export it as plain Parquet");
        }
        // A partition, or Iceberg's folder of data, lies within its table.
        Location whole =
                folder.local().map(path -> folder.child(folder.absolute())).orElse(folder);
        if (whole.name().contains("=") || whole.name().equals("data")) {
            Location parent = whole.parent();
            List<String> marks = new ArrayList<>();
            for (String mark : List.of("_delta_log", ".hoodie", "metadata")) {
                marks.addAll(parent.child(mark).exists() ? List.of(mark) : List.of());
            }
            refuseLogged(parent, marks);
        }
    }
}
