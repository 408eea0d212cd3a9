package dev.plumb.io.output;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.storage.FileContent;
import dev.plumb.io.storage.Json;
import dev.plumb.io.storage.Location;
import dev.plumb.io.storage.Storage;
import dev.plumb.problem.InputException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * An output folder that is complete exactly when it holds the marker file _SUCCESS, with no reliance on an atomic
 * rename.
 *
 * <p>Files are written under _staging, followed by _READY, which lists them. Only once that list is complete is an
 * earlier output touched: its marker is deleted, the new files move in, and the list becomes the new marker. If this is
 * interrupted, the next job to open the folder finishes it. Files that no marker lists belong to the user, and are
 * never replaced.
 */
public final class OutputFolder implements AutoCloseable {
    public static final String RESULT = "result.json";
    public static final String MARKER = "_SUCCESS";

    private static final String STAGING = "_staging";
    private static final String READY = "_READY";
    private static final String PLAIN_NAME = "\\w[\\w.-]*";
    private static final int FORMAT_VERSION = 1;

    /** Lists the files that a job has written ahead of its output, one a line. */
    private static final String PROVISIONAL = "_provisional";

    /** How long a reader pauses for a writer to finish moving its files in, and how often at most; heuristic. */
    private static final long PAUSE_MILLISECONDS = 50;

    private static final int MAX_PAUSES = 1200;

    private final Location folder;
    private final Location staging;
    private final FolderLock lock;
    private final boolean existed;
    private final List<String> earlier;
    private final Set<String> provisional = new LinkedHashSet<>();
    private final Set<String> written = new LinkedHashSet<>();

    private OutputFolder(Location folder, boolean existed, List<String> earlier, FolderLock lock) {
        this.lock = lock;
        this.folder = folder;
        this.staging = folder.child(STAGING);
        this.existed = existed;
        this.earlier = earlier;
    }

    /**
     * Checks, before any work is done, that an output can go here.
     *
     * @param names the files that may be written
     */
    public static OutputFolder open(Location folder, List<String> names, boolean overwrite) {
        try {
            boolean existed = folder.exists();
            if (existed && !folder.isFolder()) {
                throw new InputException(folder + " is a file; --out needs a folder");
            }
            FolderLock lock = FolderLock.acquire(folder)
                    .orElseThrow(() -> new InputException(
                            "another job is writing to " + folder + "; wait for it to end, or choose another --out"));
            try {
                return prepare(
                        new OutputFolder(
                                folder,
                                existed,
                                repaired(folder)
                                        .map(marker -> names(marker, "files"))
                                        .orElse(List.of()),
                                lock),
                        names,
                        overwrite);
            } catch (IOException | RuntimeException e) {
                lock.close();
                throw e;
            }
        } catch (IOException e) {
            throw new InputException("cannot write to " + folder + ": " + Storage.reason(e), e);
        }
    }

    private static OutputFolder prepare(OutputFolder output, List<String> names, boolean overwrite) throws IOException {
        if (!output.earlier.isEmpty() && !overwrite) {
            throw new InputException(output.folder + " already holds an output; add --overwrite to replace it");
        }
        Location listed = output.folder.child(PROVISIONAL);
        if (listed.exists()) {
            new String(listed.read(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(name -> name.matches(PLAIN_NAME) && !output.earlier.contains(name))
                    .forEach(output.provisional::add);
        }
        for (String name : names) {
            output.checkFree(name);
        }
        output.staging.delete();
        output.staging.child(READY).write(new byte[0]);
        return output;
    }

    /**
     * Writes a file that can be read before the output is complete, and that the output replaces. An earlier output's
     * file of that name stays, and this one gets .partial before its extension.
     */
    public void writeProvisional(String name, FileContent content) {
        requireHeld();
        String shown = earlier.contains(name) ? name.replaceFirst("\\.(?=[^.]*$)", ".partial.") : name;
        try {
            checkFree(shown);
        } catch (IOException e) {
            throw Storage.unwritable(folder, e);
        }
        if (provisional.add(shown)) {
            FileContent.of(String.join("\n", provisional).getBytes(StandardCharsets.UTF_8))
                    .saveWhole(folder.child(PROVISIONAL));
        }
        content.saveWhole(folder.child(shown));
    }

    /** Throws if another job has taken the folder over. */
    public void requireHeld() {
        try {
            if (!lock.isHeld()) {
                throw new IOException("another job took it over while this one was paused, so this one stops");
            }
        } catch (IOException e) {
            throw Storage.unwritable(folder, e);
        }
    }

    /** Whether a file of this output has been written. */
    public boolean has(String name) {
        return written.contains(name);
    }

    private void checkFree(String name) throws IOException {
        if (!earlier.contains(name)
                && !provisional.contains(name)
                && folder.child(name).exists()) {
            throw new InputException(folder.child(name)
                    + " exists and is not part of a finished Plumb output; move it, or choose another --out");
        }
    }

    /**
     * The marker of a finished output, if there is one. While another job is moving its files in, this waits for it.
     */
    public static Optional<JsonNode> marker(Location folder) {
        Location ready = folder.child(STAGING).child(READY);
        try {
            for (int pauses = 0; pauses < MAX_PAUSES; pauses++) {
                Optional<JsonNode> marker = list(folder.child(MARKER));
                if (list(ready).isEmpty()) {
                    // The move may have ended between those two looks.
                    return marker.isPresent() ? marker : list(folder.child(MARKER));
                }
                Optional<FolderLock> lock = FolderLock.acquire(folder);
                if (lock.isPresent()) {
                    try {
                        return repaired(folder);
                    } finally {
                        lock.get().close();
                    }
                }
                FolderLock.pause(PAUSE_MILLISECONDS);
            }
            throw new InputException("another job is still writing to " + folder + "; wait for it to end");
        } catch (IOException e) {
            throw Storage.unreadable(folder, e);
        }
    }

    /** The marker, after finishing any move that was cut short. Only for the holder of the lock. */
    private static Optional<JsonNode> repaired(Location folder) throws IOException {
        Optional<JsonNode> ready = list(folder.child(STAGING).child(READY));
        if (ready.isPresent()) {
            publish(folder, ready.get());
        }
        return list(folder.child(MARKER));
    }

    /** A file of a finished output. */
    public static Location finishedFile(Location folder, String name) {
        Optional<JsonNode> marker = marker(folder);
        if (marker.isEmpty()) {
            throw new InputException(folder + " is not a finished Plumb output: it has no " + MARKER + " file");
        }
        if (!names(marker.get(), "files").contains(name)) {
            throw new InputException(folder + " is an output of Plumb, but not one with a " + name);
        }
        return folder.child(name);
    }

    /** Reads a list of files (_READY or _SUCCESS); empty if it is missing or incomplete. */
    private static Optional<JsonNode> list(Location file) throws IOException {
        if (!file.exists()) {
            return Optional.empty();
        }
        try {
            return Optional.of(Json.MAPPER.readTree(file.read())).filter(node -> node.has("files"));
        } catch (JsonProcessingException | FileNotFoundException | NoSuchFileException e) {
            return Optional.empty();
        }
    }

    private static List<String> names(JsonNode marker, String field) {
        List<String> names = new ArrayList<>();
        marker.path(field).forEach(name -> names.add(name.asText()));
        // Anyone can edit a marker, so names that could lead out of the folder are ignored.
        return names.stream().filter(name -> name.matches(PLAIN_NAME)).toList();
    }

    public void write(String name, FileContent content) {
        content.save(stage(name));
    }

    /** The place to write a file or folder of this output. */
    public Location stage(String name) {
        requireHeld();
        try {
            checkFree(name);
        } catch (IOException e) {
            throw Storage.unwritable(folder, e);
        }
        written.add(name);
        return staging.child(name);
    }

    /** Makes the output visible; {@code fingerprint} identifies the job that made it. */
    public void commit(String fingerprint) {
        requireHeld();
        JsonNode list = Json.MAPPER.valueToTree(Json.object(
                "formatVersion",
                FORMAT_VERSION,
                "fingerprint",
                fingerprint,
                "files",
                written,
                "replaces",
                Stream.concat(earlier.stream(), provisional.stream()).toList()));
        try {
            staging.child(READY).write(Json.bytes(list));
            publish(folder, list);
        } catch (IOException e) {
            throw Storage.unwritable(folder, e);
        }
    }

    /**
     * Moves the staged files into place; safe to repeat after an interruption at any point. The old result.json is
     * deleted first and the new one moved last, so it is never present beside a mixture of old and new files.
     */
    private static void publish(Location folder, JsonNode list) throws IOException {
        Location staging = folder.child(STAGING);
        List<String> files = names(list, "files");
        folder.child(MARKER).delete();
        if (staging.child(RESULT).exists()) {
            folder.child(RESULT).delete();
        }
        for (String name : names(list, "replaces")) {
            if (!files.contains(name)) {
                folder.child(name).delete();
            }
        }
        for (String name :
                files.stream().sorted(Comparator.comparing(RESULT::equals)).toList()) {
            Location staged = staging.child(name);
            if (staged.isFolder()) {
                publishFolder(staged, folder.child(name));
            } else if (staged.exists()) {
                staged.moveTo(folder.child(name));
            }
        }
        folder.child(PROVISIONAL).delete();
        folder.child(MARKER).write(Json.bytes(list));
        staging.child(READY).delete();
        staging.delete();
    }

    /**
     * Moves a folder file by file, as an object store would. A ".cleared" file records that the old folder has been
     * deleted, so that a repeat does not delete files that have already moved.
     */
    private static void publishFolder(Location staged, Location target) throws IOException {
        Location cleared = staged.parent().child(staged.name() + ".cleared");
        if (!cleared.exists()) {
            target.delete();
            target.child(MARKER).write(new byte[0]);
            target.child(MARKER).delete();
            cleared.write(new byte[0]);
        }
        for (String name : staged.list()) {
            if (!name.startsWith(".")) {
                staged.child(name).moveTo(target.child(name));
            }
        }
    }

    /** Clears away an output that was not committed. */
    @Override
    public void close() {
        try {
            try (lock) {
                if (lock.isHeld() && list(staging.child(READY)).isEmpty()) {
                    staging.delete();
                }
            }
            if (!existed && folder.isFolder() && folder.list().isEmpty()) {
                folder.delete();
            }
        } catch (IOException e) {
            throw Storage.unwritable(folder, e);
        }
    }
}
