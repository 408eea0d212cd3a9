package dev.plumb.job;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.Cli;
import dev.plumb.numeric.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The keys noise and ranges. */
class KnownResponsesTest {
    @TempDir
    Path folder;

    /** 30 of the 36 whole-number designs, with no noise. The cost is least, at 0.5, in the run at (2, 3). */
    private Path table() throws IOException {
        StringBuilder text = new StringBuilder("p,q,cost\n");
        for (int k = 0; k < 36; k++) {
            int p = k / 6;
            int q = k % 6;
            text.append(
                    k % 6 == (k / 6 + 3) % 6
                            ? ""
                            : p + "," + q + "," + (0.5 + Math.pow(p - 2, 2) + 0.5 * Math.pow(q - 3, 2)) + "\n");
        }
        return Files.writeString(folder.resolve("runs.csv"), text);
    }

    private Cli optimize(String flags) throws IOException {
        return Cli.run(
                "optimize --data %s --design p,q --minimize cost --overwrite --out %s" + flags,
                table(),
                folder.resolve("out"));
    }

    @Test
    @Tag("slow")
    void exactRunsAreNoticedAndThenTrusted() throws IOException {
        String notes = optimize("").succeeded().err();
        assertTrue(notes.contains("taken as exact; --set noise=some") && notes.contains("'cost' at or above 0"), notes);
        notes = optimize(" --set noise=none --set ranges.cost=any").succeeded().err();
        assertFalse(notes.contains("noise=") || notes.contains("at or above 0"), notes);
        JsonNode objective = Cli.result(folder.resolve("out")).at("/optimum/objective");
        assertEquals(0.5, objective.path("lower").asDouble());
        assertEquals(0.5, objective.path("upper").asDouble());
        double[] p = Cli.column(folder.resolve("out/next.csv"), "p");
        double[] q = Cli.column(folder.resolve("out/next.csv"), "q");
        assertArrayEquals(Vectors.of(p.length, i -> (p[i] + 3) % 6), q);
        Cli.run("predict --model %s --at %s --out %s", folder.resolve("out"), table(), folder.resolve("again.csv"))
                .succeeded();
        assertArrayEquals(Cli.column(table(), "cost"), Cli.column(folder.resolve("again.csv"), "cost.q95"));
    }

    @Test
    void badValuesAreRefusedByName() throws IOException {
        for (Map.Entry<String, String> bad : Map.of(
                        "noise=little",
                        "unknown noise",
                        "ranges.cost=positive",
                        "ranges.cost must be any",
                        "ranges.cost.min=1",
                        "0.5 for 'cost'",
                        "ranges.cots=any",
                        "did you mean 'cost'",
                        "noise=none --estimator manifold",
                        "residual and auto can")
                .entrySet()) {
            Cli refused = optimize(" --set " + bad.getKey());
            assertEquals(2, refused.status());
            assertTrue(refused.err().contains(bad.getValue()), refused.err());
        }
    }
}
