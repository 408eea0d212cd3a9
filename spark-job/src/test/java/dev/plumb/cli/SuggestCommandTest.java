package dev.plumb.cli;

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
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs made by hand, of y = 5 - (a - 0.2)² - 2 (b - 0.9)². */
class SuggestCommandTest {
    @TempDir
    Path folder;

    private int rounds;

    private Path suggest(String goal, String flags, Object... values) throws IOException {
        Path study = Files.writeString(
                folder.resolve("study.yaml"), "{design: {a: {min: 0, max: 1}, b: {min: 0, max: 1}}, " + goal + "}");
        Path out = folder.resolve("round-" + rounds++);
        Cli.run(
                        "suggest %s --out %s " + flags,
                        Stream.concat(Stream.of(study, out), Stream.of(values)).toArray())
                .succeeded();
        return out.resolve("next.csv");
    }

    private static double y(double a, double b) {
        return 5 - Math.pow(a - 0.2, 2) - 2 * Math.pow(b - 0.9, 2);
    }

    /** Writes a result into each of the sheet's first rows. */
    private static Path filled(Path sheet, int rows, String... instead) throws IOException {
        List<String> lines = Files.readAllLines(sheet);
        for (int i = 1; i <= rows; i++) {
            String[] cells = lines.get(i).split(",", -1);
            cells[2] = i <= instead.length
                    ? instead[i - 1]
                    : String.valueOf(y(Double.parseDouble(cells[0]), Double.parseDouble(cells[1])));
            lines.set(i, String.join(",", cells));
        }
        return Files.write(sheet, lines);
    }

    private static double nearest(Path one, Path other) {
        double[] a = Cli.column(one, "a");
        double[] b = Cli.column(one, "b");
        double[] c = Cli.column(other, "a");
        double[] d = Cli.column(other, "b");
        return IntStream.range(0, a.length * c.length)
                .mapToDouble(k -> Math.hypot(a[k % a.length] - c[k / a.length], b[k % a.length] - d[k / a.length]))
                .min()
                .orElseThrow();
    }

    @Test
    void sheetsThatAreFilledInLeadFromNothingToTheOptimum() throws IOException {
        List<Path> sheets = new ArrayList<>();
        for (int round = 0; round < 4; round++) {
            sheets.add(filled(suggest("maximize: y", "--count 4" + " --data %s".repeat(round), sheets.toArray()), 4));
        }
        assertEquals("a,b,y,plumb.suggestion", Files.readAllLines(sheets.get(0)).get(0));
        assertEquals(
                5,
                sheets.stream()
                        .mapToDouble(sheet -> Vectors.max(Cli.column(sheet, "y")))
                        .max()
                        .orElseThrow(),
                1e-3);
    }

    @Test
    void aBlankRowIsPendingAndNeitherItNorAFailedOneIsSuggestedAgain() throws IOException {
        Path first = filled(suggest("maximize: y", "--count 14"), 11, "failed");
        Path second = suggest("maximize: y", "--count 3 --data %s", first);
        Path third = suggest("maximize: y", "--count 3 --data %s --pending %s", first, second);
        JsonNode result = Cli.result(third.getParent());
        assertEquals(
                List.of(11, 1, 6),
                Stream.of("evaluations", "failedRuns", "pendingRuns")
                        .map(key -> result.path(key).asInt())
                        .toList());
        assertTrue(Math.min(nearest(first, second), Math.min(nearest(first, third), nearest(second, third))) > 1e-3);
    }

    @Test
    void optimizeKeepsAwayFromItsOwnSheetWhileThatIsBlank() throws IOException {
        Path runs = filled(suggest("maximize: y", "--count 14"), 14, "4.5", "4.4");
        String command = "optimize %s --data %s --out %s --set next.count=3";
        Cli.run(command, folder.resolve("study.yaml"), runs, folder.resolve("one"))
                .succeeded();
        Cli.run(
                        command + " --data %s",
                        folder.resolve("study.yaml"),
                        runs,
                        folder.resolve("two"),
                        folder.resolve("one/next.csv"))
                .succeeded();
        assertFalse(Cli.result(folder.resolve("two")).path("optimum").has("chanceOfRunning"));
        assertTrue(nearest(folder.resolve("one/next.csv"), folder.resolve("two/next.csv")) > 0.01);
    }

    @Test
    void severalObjectivesAreSteeredToo() throws IOException {
        Path first = filled(suggest("maximize: y, minimize: b", "--count 10"), 10);
        assertArrayEquals(
                new double[] {0.2, 0.2},
                Cli.column(suggest("maximize: y, minimize: b", "--count 2 --data %s", first), "a"),
                0.15);
    }
}
