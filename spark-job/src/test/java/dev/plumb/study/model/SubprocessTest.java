package dev.plumb.study.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SubprocessTest {
    @TempDir
    Path folder;

    private OptionalInt run(String script, double seconds) throws IOException {
        return Subprocess.run(
                List.of("sh", "-c", script),
                Map.of(),
                folder,
                Files.createFile(folder.resolve("in")),
                folder.resolve("out"),
                folder.resolve("err"),
                seconds);
    }

    @Test
    void aProgramThatPassesItsLimitIsAskedToStopAndGetsTimeToCleanUp() throws IOException {
        assertEquals(OptionalInt.empty(), run("trap 'sleep 0.3; touch cancelled; exit 1' TERM; sleep 60 & wait", 1));
        assertTrue(Files.exists(folder.resolve("cancelled")));
    }

    @Test
    void aChildThatIgnoresTheRequestStillEndsWithItsProgram() throws IOException {
        assertEquals(OptionalInt.of(3), run("trap '' TERM; sleep 60 & echo $! > child; exit 3", 30));
        Optional<ProcessHandle> child = ProcessHandle.of(
                Long.parseLong(Files.readString(folder.resolve("child")).strip()));
        // A process that has ended has no command, even while nobody has reaped it.
        assertTimeoutPreemptively(Duration.ofSeconds(20), () -> {
            while (child.flatMap(own -> own.info().command()).isPresent()) {
                Thread.sleep(10);
            }
        });
    }
}
