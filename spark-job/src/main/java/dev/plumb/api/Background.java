package dev.plumb.api;

import dev.plumb.io.storage.Json;
import dev.plumb.job.Failures;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Work on a thread of its own, for a client in another language that asks now and then how it is going. */
public final class Background {
    /** The milliseconds for which a cancelled job may stop by itself, before it is interrupted; heuristic. */
    private static final long GRACE = 2000;

    private final Call call;
    private final Thread thread;
    private final Queue<String> notes = new ConcurrentLinkedQueue<>();
    private volatile String progress = "";
    private volatile @Nullable Object result;
    private volatile @Nullable Throwable failure;

    Background(Call call, Supplier<Object> work) {
        this.call = call.watch(notes::add, line -> progress = line);
        this.thread = new Thread(() -> result = work.get(), "plumb-call");
        thread.setUncaughtExceptionHandler((ended, cause) -> failure = cause);
        thread.setDaemon(true);
        thread.start();
    }

    /** JSON with the notes since it was last asked, the progress, whether it is done, and any error. */
    public String poll() {
        boolean done = !thread.isAlive();
        List<String> lines =
                Stream.generate(notes::poll).takeWhile(Objects::nonNull).toList();
        Map<String, Object> state = Json.object("notes", lines, "progress", progress, "done", done);
        Throwable cause = failure;
        if (done && cause != null) {
            state.putAll(Json.object(
                    "error", Failures.message(cause),
                    "badInput", Failures.isBadInput(cause),
                    "stored", call.stored()));
        }
        return Json.MAPPER.valueToTree(state).toString();
    }

    public @Nullable Object result() {
        return result;
    }

    /** An interrupt can spoil a write, so it is the last resort. */
    public void cancel() throws InterruptedException {
        call.cancel();
        thread.join(GRACE);
        thread.interrupt();
    }
}
