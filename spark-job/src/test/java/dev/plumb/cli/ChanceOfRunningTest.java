package dev.plumb.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ChanceOfRunningTest {
    @TempDir
    Path folder;

    @Test
    void learnKeepsToWhereTheModelRunsAndItsTableGivesTheSameAnswer() throws IOException {
        // The square root fails past x = 0.8, and y is least there.
        Path study = Files.writeString(folder.resolve("study.yaml"), """
                design: {x: {min: 0, max: 1}}
                model: {formulas: {y: 0.001 * sqrt(0.8 - x) - x}, max-failures: 0.5}
                minimize: y
                """);
        Path learnt = folder.resolve("learnt");
        Cli.run("solve %s --method learn --budget 40 --set learn.batch=7 --set chains.count=2 --out %s", study, learnt)
                .succeeded();
        assertAtTheBoundary(learnt);
        assertTrue(Arrays.stream(Cli.column(learnt.resolve("runs.csv"), "x"))
                .skip(20)
                .allMatch(x -> x < 0.85));

        Path out = folder.resolve("out");
        Cli run = Cli.run(
                        "optimize --data %s --design x --minimize y --set chains.count=2 --out %s",
                        learnt.resolve("runs.csv"), out)
                .succeeded();
        assertAtTheBoundary(out);
        assertTrue(run.out().contains("chance of running: "), run.out());
    }

    private static void assertAtTheBoundary(Path out) throws IOException {
        JsonNode optimum = Cli.result(out).path("optimum");
        assertEquals(0.78, optimum.at("/design/x").asDouble(), 0.02);
        assertEquals(0.9, optimum.path("chanceOfRunning").asDouble(), 0.1);
        assertTrue(Files.readAllLines(out.resolve("grid.csv")).get(0).endsWith(",chance.running"));
        assertTrue(Cli.table(out.resolve("next.csv")).names().contains("chance.running"));
        assertTrue(Files.readString(out.resolve("report.html")).contains("chance of running is"));
    }

    @Test
    void withNoFailedRunNothingIsSaidOfRunning() throws IOException {
        Path out = folder.resolve("out");
        Cli run = Cli.run(
                        "optimize --data %s --design a,b --minimize y --set chains.count=2 --out %s",
                        Cli.bowl(folder, 30), out)
                .succeeded();
        assertFalse(run.out().contains("of running"));
        assertFalse(Cli.result(out).path("optimum").has("chanceOfRunning"));
        for (String file : List.of("grid.csv", "next.csv")) {
            assertFalse(Files.readString(out.resolve(file)).contains("running"), file);
        }
    }
}
