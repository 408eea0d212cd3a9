package dev.plumb.io.output;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Cli;
import dev.plumb.numeric.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files in each format version. They must never be regenerated: every later version has to open them. */
class StoredFormatsTest {
    private static final Path FIXTURES = Path.of("src/test/resources/format-1");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "format-1/residual",
                "format-1/manifold",
                "format-1/warped",
                "format-2/residual",
                "format-3/passes",
                "format-4/passes"
            })
    void aSavedSurrogatePredictsAsItDid(String saved) {
        Path then = FIXTURES.resolveSibling(saved + "-predictions.csv");
        Cli.run("predict --model %s --at %s --out %s", FIXTURES.resolveSibling(saved), then, folder.resolve("now.csv"))
                .succeeded();
        Cli.table(then).names().stream()
                .filter(name -> !name.equals("finish"))
                .forEach(name -> assertArrayEquals(
                        Cli.column(then, name), Cli.column(folder.resolve("now.csv"), name), 1e-6, name));
    }

    @Test
    void aStudyResumesFromItsRunStoreWithoutRunningAgain() throws IOException {
        FileUtils.copyDirectory(FIXTURES.resolve("store").toFile(), folder.toFile());
        assertTrue(Cli.run("simulate %s --runs 12 --resume --out %s", FIXTURES.resolve("study.yaml"), folder)
                .succeeded()
                .err()
                .contains("8 runs were taken from the store"));
        assertEquals(Files.readString(FIXTURES.resolve("runs.csv")), Files.readString(folder.resolve("runs.csv")));
    }

    @ParameterizedTest
    @CsvSource({"true, 20", "false, 16"})
    void theRunsOfLearnAreKeptUnderALargerBudgetOrAfterAKill(boolean finished, int budget) throws IOException {
        FileUtils.copyDirectory(FIXTURES.resolve("learnt").toFile(), folder.toFile());
        if (!finished) {
            Files.delete(folder.resolve("_SUCCESS"));
            Files.delete(folder.resolve("result.json"));
        }
        String said = Cli.run("solve %s --budget %s --resume --out %s", FIXTURES.resolve("study.yaml"), budget, folder)
                .err();
        assertTrue(said.contains("16 runs were taken from the store"), said);
        assertEquals(budget, Cli.table(folder.resolve("runs.csv")).size());
    }

    @Test
    void aStoreOfTheSecondFormatIsReused() throws IOException {
        FileUtils.copyDirectory(FIXTURES.resolveSibling("format-2/store").toFile(), folder.toFile());
        String said = Cli.run("solve %s --budget 14 --resume --out %s", FIXTURES.resolve("study.yaml"), folder)
                .err();
        assertTrue(said.contains("12 runs were taken from the store"), said);
    }

    /** The share is min(1, x + 0.3 u), with u standard normal. At x = 1 its mean is 1 - 0.3 / √(2π). */
    @Test
    void aSavedEmulatorKeepsToItsRange() {
        Path saved = FIXTURES.resolveSibling("format-4/share");
        Cli.run(
                        "predict --model %s --at %s --out %s",
                        saved, saved.resolveSibling("share-designs.csv"), folder.resolve("now.csv"))
                .succeeded();
        assertEquals(0.8803, Cli.column(folder.resolve("now.csv"), "share.mean")[0], 0.02);
        for (String name : List.of("share.mean.upper", "share.q95")) {
            assertTrue(Vectors.max(Cli.column(folder.resolve("now.csv"), name)) <= 1, name);
        }
    }

    /** Its inputs are two calibrated parameters, of which only the product is known. Drawn apart, they would give an sd near 20. */
    @Test
    void aSavedEmulatorKeepsItsPosterior() {
        Path then = FIXTURES.resolveSibling("format-5/ridge-predictions.csv");
        Cli.run("predict --model %s --at %s --out %s", then.resolveSibling("ridge"), then, folder.resolve("now.csv"))
                .succeeded();
        for (String name : List.of("y.mean", "y.sd", "y.q95")) {
            assertArrayEquals(Cli.column(then, name), Cli.column(folder.resolve("now.csv"), name), 0.01, name);
        }
    }

    /** Its figures come from draws, so they agree only to a small part of their own error. */
    @Test
    void aSavedEmulatorPredictsAsItDid() {
        Path then = FIXTURES.resolveSibling("format-3/emulator-predictions.csv");
        Cli.run("predict --model %s --at %s --out %s", then.resolveSibling("emulator"), then, folder.resolve("now.csv"))
                .succeeded();
        for (String name : List.of("area.mean", "stress.mean", "stress.mean.upper", "stress.q95")) {
            assertArrayEquals(Cli.column(then, name), Cli.column(folder.resolve("now.csv"), name), 0.5, name);
        }
    }
}
