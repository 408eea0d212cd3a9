package dev.plumb.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.Cli;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
    void dakotasShortColumnReachesItsPublishedOptimum() {
        JsonNode result = solve("column.yaml", " --subject-to P(margin>=0)>=0.9941");
        assertEquals("spherical-radial", result.path("method").asText());
        assertEquals(8.68, result.at("/optimum/design/b").asDouble(), 0.0868);
        assertEquals(25, result.at("/optimum/design/h").asDouble(), 0.25);
    }

    @Test
    void theBiaxialColumnReachesItsLeastFailureProbability() {
        JsonNode optimum = solve("biaxial-column.yaml", "").path("optimum");
        assertEquals(0.175, optimum.at("/constraints/0/estimate").asDouble(), 1e-5);
        assertEquals(0.0077, optimum.at("/objective/estimate").asDouble(), 0.03 * 0.0077);
    }

    @ParameterizedTest
    @CsvSource({
        "portfolio,convolution,risky,0.50407,0.08815,0.01",
        "portfolio,finite-difference,risky,0.50407,0.08815,0.01",
        "valley,convolution,u,-2.05244,0.877913,0.06",
        "valley,finite-difference,u,-2.05244,0.877913,0.06"
    })
    void arrowHurwiczFindsThePapersSaddlePoints(
            String study, String gradient, String variable, double value, double price, double priceTolerance) {
        JsonNode result = solve(study + ".yaml", " --set check=200000 --set arrow-hurwicz.gradient=" + gradient);
        assertEquals(value, result.at("/optimum/design/" + variable).asDouble(), 0.01);
        assertEquals(price, result.at("/solver/multipliers/0/estimate").asDouble(), priceTolerance);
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
