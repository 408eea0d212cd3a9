package dev.plumb.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.Cli;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SolveCommandTest {
    @TempDir
    Path folder;

    private JsonNode solve(String study, String flags) {
        Cli.run("solve %s --overwrite --out %s" + flags, Cli.EXAMPLES.resolve(study), folder.resolve("out"))
                .succeeded();
        return Cli.result(folder.resolve("out"));
    }

    @Test
    void peaksReachesItsMinimumAndLeavesItsHistory() {
        JsonNode result = solve("cross-entropy/2-peaks.yaml", "");
        assertEquals(-6.55113, result.at("/optimum/objective/estimate").asDouble(), 1e-5);
        double[] best = Cli.column(folder.resolve("out/history.csv"), "objective");
        assertEquals(result.at("/optimum/objective/estimate").asDouble(), best[best.length - 1]);
    }

    @Test
    void theConicProblemEndsOnItsEquality() {
        JsonNode optimum = solve("cross-entropy/6-conic.yaml", "").path("optimum");
        assertEquals(1.5, optimum.at("/objective/estimate").asDouble(), 1e-3);
        assertArrayEquals(
                new double[] {-1, 0},
                new double[] {
                    optimum.at("/design/x1").asDouble(),
                    optimum.at("/design/x2").asDouble()
                },
                2e-3);
    }

    @Test
    void aBudgetIsNeverExceeded() {
        assertEquals(
                333,
                solve("cross-entropy/2-peaks.yaml", " --budget 333")
                        .path("evaluations")
                        .asInt());
    }

    @Test
    void aBadSettingIsRefusedByName() {
        Cli.run(
                        "solve %s --set cross-entropy.elite=2 --out %s",
                        Cli.EXAMPLES.resolve("cross-entropy/2-peaks.yaml"), folder.resolve("out"))
                .refused("cross-entropy.elite");
    }
}
