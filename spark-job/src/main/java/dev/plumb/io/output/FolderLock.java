package dev.plumb.io.output;

import dev.plumb.io.storage.Location;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The right to change an output folder, which one job holds at a time. On a local disk it is the operating system's
 * lock on the file _lock, which ends with the process. Elsewhere it is a {@link Lease} on that file.
 */
final class FolderLock implements AutoCloseable {
    private static final String NAME = "_lock";

    /** How often the holder of a lease renews it; heuristic. */
    private static final long BEAT_MILLISECONDS = 2000;

    /** The folders that this JVM holds. Closing any second channel to a locked file would release its lock. */
    private static final Set<String> HELD = ConcurrentHashMap.newKeySet();

    private final Location file;
    private final Closeable hold;

    private FolderLock(Location file, Closeable hold) {
        this.file = file;
        this.hold = hold;
    }

    /** Empty if another job holds it. */
    static Optional<FolderLock> acquire(Location folder) throws IOException {
        Location file = folder.child(NAME);
        if (!HELD.add(file.absolute())) {
            return Optional.empty();
        }
        Optional<Closeable> hold = Optional.empty();
        try {
            hold = file.local().isPresent() ? locked(file, file.local().get()) : leased(file);
            return hold.map(held -> new FolderLock(file, held));
        } finally {
            if (hold.isEmpty()) {
                HELD.remove(file.absolute());
            }
        }
    }

    private static Optional<Closeable> locked(Location file, Path path) throws IOException {
        Path folder = Objects.requireNonNull(path.toAbsolutePath().getParent());
        if (!Files.isDirectory(folder)) {
            Files.createDirectories(folder);
        }
        FileChannel channel = FileChannel.open(path, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        Optional<Object> opened = identity(path);
        boolean held = false;
        try {
            // A holder that has just ended leaves a lock on a file that is gone, and a third job may have made it anew.
            held = channel.tryLock() != null
                    && identity(path)
                            .filter(now -> opened.equals(Optional.of(now)))
                            .isPresent();
            return held ? Optional.of(channel) : Optional.empty();
        } catch (OverlappingFileLockException heldHere) {
            return Optional.empty();
        } catch (IOException noLocksOnThisDisk) {
            return leased(file);
        } finally {
            if (!held) {
                channel.close();
            }
        }
    }

    /** What tells a file from another of the same name, as far as this disk can; empty if it is gone. */
    private static Optional<Object> identity(Path path) throws IOException {
        try {
            return Optional.of(Objects.requireNonNullElse(
                    Files.readAttributes(path, BasicFileAttributes.class).fileKey(), path));
        } catch (NoSuchFileException gone) {
            return Optional.empty();
        }
    }

    private static Optional<Closeable> leased(Location file) throws IOException {
        return Lease.acquire(file, BEAT_MILLISECONDS).map(lease -> lease);
    }

    /** False if this job was paused for so long that another has taken over. */
    boolean isHeld() throws IOException {
        return !(hold instanceof Lease lease) || lease.isHeld();
    }

    static void pause(long milliseconds) throws InterruptedIOException {
        try {
            Thread.sleep(milliseconds);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted while waiting for another job");
        }
    }

    @Override
    public void close() throws IOException {
        try (hold) {
            if (!(hold instanceof Lease)) {
                file.delete();
            }
        } finally {
            HELD.remove(file.absolute());
        }
    }
}
