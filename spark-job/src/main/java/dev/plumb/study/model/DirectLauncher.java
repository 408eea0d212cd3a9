package dev.plumb.study.model;

import dev.plumb.problem.RunFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalInt;
import org.apache.commons.io.FileUtils;

/**
 * Runs a program as the executor's own child.
 *
 * @param workFolder where the runs' folders are made; empty for the executor's temporary folder
 */
record DirectLauncher(String workFolder) implements Launcher {
    private static final String PREFIX = "plumb-run-";

    @Override
    public double[] run(Call call, Exchange exchange) throws IOException {
        Path folder = workFolder.isEmpty()
                ? Files.createTempDirectory(PREFIX)
                : Files.createTempDirectory(Files.createDirectories(Path.of(workFolder)), PREFIX);
        try {
            exchange.write(folder);
            OptionalInt status = status(call, folder);
            return exchange.read(folder, status.isEmpty() ? call.timedOut() : Call.fault(status.getAsInt()));
        } finally {
            FileUtils.deleteQuietly(folder.toFile());
        }
    }

    private static OptionalInt status(Call call, Path folder) {
        try {
            return Subprocess.run(
                    call.command(),
                    call.environment(),
                    folder.resolve(WORK),
                    folder.resolve(WORK).resolve(call.inputFile()),
                    folder.resolve(STDOUT),
                    folder.resolve(STDERR),
                    call.timeout());
        } catch (IOException e) {
            throw new RunFailure("the program could not be started", String.valueOf(e.getMessage()));
        }
    }
}
