package dev.plumb.io.output;

import dev.plumb.io.storage.Location;
import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.NoSuchFileException;
import java.util.Optional;
import java.util.Timer;
import java.util.TimerTask;
import java.util.UUID;
import org.slf4j.LoggerFactory;

/**
 * A lock for a file system that has none. The holder rewrites a file with its own name every few seconds, and a job that
 * finds one watches whether it still changes; so no clocks need agree.
 *
 * <p>A job that writes its name waits, and holds the lease only if that name is still there. So of two that write
 * together, one goes on. A holder that was paused for long enough finds another name, and has lost it for good.
 */
final class Lease implements Closeable {
    /** For how many beats another job watches the file; heuristic. */
    private static final int WATCHED_BEATS = 4;

    /** A file that is being rewritten, or a rival's write, is given one part in this many of a beat to show; heuristic. */
    private static final int SETTLING = 8;

    private final Location file;
    private final String name = UUID.randomUUID().toString();
    private final Timer timer = new Timer("plumb-lock", true);
    private long beats;
    private boolean torn;
    private boolean lost;

    private Lease(Location file) {
        this.file = file;
    }

    /** Empty if another job holds it. The holder rewrites the file once in this many milliseconds. */
    static Optional<Lease> acquire(Location file, long beat) throws IOException {
        if (file.exists() && content(file).isEmpty()) {
            FolderLock.pause(beat / SETTLING);
        }
        long looked = System.nanoTime();
        String first = content(file);
        for (int watched = 0; !first.isEmpty() && watched < WATCHED_BEATS; watched++) {
            FolderLock.pause(beat);
            looked = System.nanoTime();
            if (!first.equals(content(file))) {
                return Optional.empty();
            }
        }
        Lease lease = new Lease(file);
        lease.write();
        // A rival that looked before this write takes about as long to finish its own.
        FolderLock.pause(beat / SETTLING + 2 * (System.nanoTime() - looked) / 1_000_000);
        if (!lease.isHeld()) {
            lease.timer.cancel();
            return Optional.empty();
        }
        lease.timer.schedule(
                new TimerTask() {
                    @Override
                    public void run() {
                        lease.renew();
                    }
                },
                beat,
                beat);
        return Optional.of(lease);
    }

    private synchronized void write() throws IOException {
        torn = true;
        file.write((name + " " + ++beats).getBytes(StandardCharsets.UTF_8));
        torn = false;
    }

    private synchronized void renew() {
        try {
            if (isHeld()) {
                write();
            }
        } catch (IOException missed) {
            LoggerFactory.getLogger(Lease.class).info("could not renew {}", file, missed);
        }
    }

    /** Looks at the file. A write of its own that failed may have left that empty. */
    synchronized boolean isHeld() throws IOException {
        if (!lost) {
            String content = content(file);
            lost = !content.startsWith(name) && !(torn && content.isEmpty());
        }
        return !lost;
    }

    private static String content(Location file) throws IOException {
        try {
            return file.exists() ? new String(file.read(), StandardCharsets.UTF_8) : "";
        } catch (FileNotFoundException | NoSuchFileException justReleased) {
            return "";
        }
    }

    @Override
    public synchronized void close() throws IOException {
        timer.cancel();
        try {
            if (isHeld()) {
                file.delete();
            }
        } finally {
            lost = true;
        }
    }
}
