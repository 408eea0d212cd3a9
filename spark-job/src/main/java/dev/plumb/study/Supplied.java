package dev.plumb.study;

import dev.plumb.io.storage.Location;
import dev.plumb.io.storage.Storage;
import dev.plumb.io.table.HeldTable;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a program gives a study in place of files: tables and a Python function, each under a name that a key may hold. */
public final class Supplied {
    private final Map<String, HeldTable> tables = new HashMap<>();
    private final Map<String, PythonSource> functions = new HashMap<>();
    private @Nullable Location workingFolder;

    public void add(HeldTable table) {
        tables.put(table.name(), table);
    }

    public void add(PythonSource function) {
        functions.put(function.name(), function);
    }

    /** Where the program's relative paths start, which need not be where Java's do. */
    public void workingIn(Location folder) {
        workingFolder = folder;
    }

    Optional<Location> table(String name) {
        return Optional.ofNullable(tables.get(name));
    }

    public Optional<PythonSource> function(String name) {
        return Optional.ofNullable(functions.get(name));
    }

    public Location from(Storage storage, String path) {
        return workingFolder == null ? storage.at(path) : storage.at(path, workingFolder);
    }
}
