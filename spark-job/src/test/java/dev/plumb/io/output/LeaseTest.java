package dev.plumb.io.output;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LeaseTest {
    private static final long BEAT = 400;

    @TempDir
    Path folder;

    private Optional<Lease> acquire() throws IOException {
        return Lease.acquire(Cli.at(folder.resolve("_lock")), BEAT);
    }

    @Test
    void aHolderThatIsAliveKeepsItAndThenLeavesNothing() throws IOException {
        try (Lease held = acquire().orElseThrow()) {
            assertEquals(Optional.empty(), acquire());
            assertTrue(held.isHeld());
        }
        assertFalse(Files.exists(folder.resolve("_lock")));
    }

    @Test
    void aHolderThatWasPausedFindsItLostAndLeavesItsSuccessorAlone() throws IOException {
        Lease paused = acquire().orElseThrow();
        Lease successor;
        // It cannot renew while its monitor is held.
        synchronized (paused) {
            successor = acquire().orElseThrow();
        }
        assertFalse(paused.isHeld());
        paused.close();
        assertTrue(successor.isHeld());
        successor.close();
    }

    @Test
    void ofSeveralThatTakeOverTogetherOneHoldsIt() throws Exception {
        Files.writeString(folder.resolve("_lock"), "a job that was killed");
        ExecutorService rivals = Executors.newCachedThreadPool();
        List<Lease> leases = new ArrayList<>();
        for (Future<Optional<Lease>> rival :
                rivals.invokeAll(Collections.<Callable<Optional<Lease>>>nCopies(4, this::acquire))) {
            rival.get().ifPresent(leases::add);
        }
        rivals.shutdown();
        int holders = 0;
        for (Lease lease : leases) {
            holders += lease.isHeld() ? 1 : 0;
        }
        for (Lease lease : leases) {
            lease.close();
        }
        assertEquals(1, holders);
    }
}
