package dev.plumb.io.table;

import dev.plumb.io.storage.Location;
import dev.plumb.problem.Fanout;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A table that a program holds, standing where a study expects a file. Only {@link TableReader} can read it.
 *
 * @param whole brings its rows to the driver
 * @param parted reads them where they are, if they are many
 */
public record HeldTable(String name, Supplier<Table> whole, Function<Fanout, Optional<PartedTable>> parted)
        implements Location {
    private IOException notAFile() {
        return new IOException("it is a table, and a file is needed here");
    }

    @Override
    public Location child(String other) {
        return this;
    }

    @Override
    public Location parent() {
        return this;
    }

    @Override
    public String absolute() {
        return name;
    }

    @Override
    public Optional<Path> local() {
        return Optional.empty();
    }

    @Override
    public boolean exists() {
        return true;
    }

    @Override
    public boolean isFolder() {
        return false;
    }

    @Override
    public long size() throws IOException {
        throw notAFile();
    }

    @Override
    public List<String> list() throws IOException {
        throw notAFile();
    }

    @Override
    public InputStream open() throws IOException {
        throw notAFile();
    }

    @Override
    public OutputStream create() throws IOException {
        throw notAFile();
    }

    @Override
    public void delete() throws IOException {
        throw notAFile();
    }

    @Override
    public void moveTo(Location target) throws IOException {
        throw notAFile();
    }

    @Override
    public String toString() {
        return name;
    }
}
