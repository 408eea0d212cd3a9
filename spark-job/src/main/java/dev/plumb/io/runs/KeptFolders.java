package dev.plumb.io.runs;

import dev.plumb.io.storage.Location;
import dev.plumb.io.storage.Storage;
import java.io.IOException;
import java.util.Map;

/** The files that a program's runs left, in a folder for each run, as far as there is room. */
final class KeptFolders {
    /** The most bytes that one job keeps; heuristic. */
    private static final long MAX_BYTES = 1L << 30;

    private final Location folder;
    private long bytes;

    KeptFolders(Location folder) {
        this.folder = folder;
    }

    void keep(long run, Map<String, byte[]> files) {
        bytes += files.values().stream().mapToLong(content -> content.length).sum();
        if (overflowed()) {
            return;
        }
        try {
            Location target = folder.child(Long.toString(run));
            for (int again = 2; target.exists(); again++) {
                target = folder.child(run + "-" + again);
            }
            for (Map.Entry<String, byte[]> file : files.entrySet()) {
                Location place = target;
                for (String step : file.getKey().split("/", -1)) {
                    place = place.child(step);
                }
                place.write(file.getValue());
            }
        } catch (IOException e) {
            throw Storage.unwritable(folder, e);
        }
    }

    boolean overflowed() {
        return bytes > MAX_BYTES;
    }
}
