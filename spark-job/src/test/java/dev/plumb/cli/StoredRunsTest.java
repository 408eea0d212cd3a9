package dev.plumb.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Cli;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.problem.Model;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Living with a study of a program that logs its own calls. Its y is (x - 0.3)² + z / 100. */
public class StoredRunsTest {
    static final String ANSWER = "awk -v x=$1 -v z=$2 'BEGIN { printf \"y = %.17g\\n\", (x - 0.3)^2 + z / 100 }'";

    private static final AtomicInteger CALLS = new AtomicInteger();

    @TempDir
    Path folder;

    static Path study(Path folder, String body, String settings) throws IOException {
        Files.writeString(folder.resolve("sim.sh"), "echo $1 $2 >> " + folder.resolve("calls") + "\n" + body);
        return Files.writeString(
                folder.resolve("study.yaml"),
                "design: {x: {min: 0, max: 1}}\nrandom: {z: {distribution: normal, mean: 0, sd: 1}}\nminimize: y\n"
                        + "model: {command: [sh, sim.sh, '{x}', '{z}'], outputs: [y], retries: 0, " + settings + "}");
    }

    private List<String> calls() throws IOException {
        return Files.exists(folder.resolve("calls")) ? Files.readAllLines(folder.resolve("calls")) : List.of();
    }

    private Cli run(String command) {
        return Cli.run(command + " %s --out %s", folder.resolve("study.yaml"), folder.resolve("out"));
    }

    @Test
    void aNewVerbGoalOrBudgetPaysOnlyForNewRunsAndOnlyOneFlagDeletesAny() throws IOException {
        study(folder, ANSWER, "");
        run("simulate --runs 14").succeeded();
        Cli refused = run("solve --budget 18");
        assertEquals(2, refused.status());
        assertTrue(refused.err().contains("--resume"), refused.err());
        run("solve --budget 18 --resume").succeeded();
        assertEquals(18, calls().size());
        run("solve --budget 18 --resume --subject-to x>=0.5").succeeded();
        assertEquals(18, Set.copyOf(calls()).size());
        assertEquals(18, calls().size());
        assertEquals(
                0.5, Cli.result(folder.resolve("out")).at("/optimum/design/x").asDouble(), 1e-3);
        assertTrue(run("simulate --runs 2 --overwrite").succeeded().err().contains("18 earlier runs are kept"));
        Path aside = folder.resolve("out/_runs/set-aside-3.csv");
        assertEquals(18, Cli.table(aside).size());
        study(folder, "echo y = 1", "");
        run("simulate --runs 2 --resume").refused("different model");
        run("simulate --runs 2 --overwrite --discard-runs").succeeded();
        assertFalse(Files.exists(aside));
    }

    @Test
    void givenRowsAreRunExactlyAndThenStartASolve() throws IOException {
        study(folder, ANSWER, "");
        Path rows = Files.writeString(
                folder.resolve("rows.csv"),
                "x,z,note\n"
                        + IntStream.range(0, 12)
                                .mapToObj(i -> i / 11.0 + "," + (i == 0 ? "1.5" : "") + ",a\n")
                                .collect(Collectors.joining()));
        Cli.run("simulate %s --at %s --out %s", folder.resolve("study.yaml"), rows, folder.resolve("first"))
                .succeeded();
        assertTrue(calls().contains("0 1.5"), calls().toString());
        run("solve --budget 4 --data " + folder.resolve("first")).succeeded();
        assertEquals(16, calls().size());
        assertEquals(
                0.3, Cli.result(folder.resolve("out")).at("/optimum/design/x").asDouble(), 0.01);
    }

    @Test
    void aDryRunShowsTheFilledTemplateAndItsSlips() throws IOException {
        Files.writeString(folder.resolve("deck.txt"), "size {x:.2f} load {laod}");
        Path study = Files.writeString(
                folder.resolve("study.yaml"),
                "{design: {x: {values: [0.256]}}, random: {load: {distribution: normal, mean: 0, sd: 1}}, model: {command: [cat], template: deck.txt, outputs: [y]}}");
        Cli dry = Cli.run("simulate %s --runs 3 --dry-run --out %s", study, folder.resolve("out"))
                .succeeded();
        assertTrue(dry.out().contains("size 0.26 load {laod}"), dry.out());
        assertTrue(dry.err().contains("did you mean {load}") && dry.err().contains("never uses 'load'"), dry.err());
        assertFalse(Files.exists(folder.resolve("out")));
    }

    @Test
    void anAbortedStudyLeavesItsTablesAndTheFailedRunsFolders() throws IOException {
        study(folder, "echo ' *ERROR in deck'; echo detail > job.msg; exit 201", "");
        Cli aborted = run("simulate --runs 40");
        assertTrue(aborted.status() == 1 && aborted.err().contains("*ERROR in deck"), aborted.err());
        assertEquals("detail\n", Files.readString(folder.resolve("out/runs/1/job.msg")));
        assertTrue(Files.readString(folder.resolve("out/runs/1/stdout")).contains("ERROR"));
        assertTrue(Files.readAllLines(folder.resolve("out/failures.csv")).size() > 8
                && Files.exists(folder.resolve("out/runs.csv")));
        assertFalse(Files.exists(folder.resolve("out/_SUCCESS")));
    }

    @Test
    void oneLicenceMeansOneRunAtATime() throws IOException {
        Path licence = folder.resolve("licence");
        study(
                folder,
                "mkdir " + licence + " || exit 1; sleep 0.1; rmdir " + licence + "; " + ANSWER,
                "concurrency: 1, max-failures: 0");
        run("simulate --runs 6").succeeded();
        assertEquals(6, calls().size());
    }

    @Test
    void aSecondJobOnOneFolderIsRefused() throws IOException {
        study(folder, ANSWER, "");
        try (OutputFolder held = OutputFolder.open(Cli.at(folder.resolve("out")), List.of(), false)) {
            run("simulate --runs 2 --resume").refused("another job");
            assertFalse(held.has("runs.csv"));
        }
    }

    /** Says that it is costly, and counts its calls. */
    public static final class Costly implements Model {
        @Override
        public List<String> inputs() {
            return List.of("x", "z");
        }

        @Override
        public List<String> outputs() {
            return List.of("y");
        }

        @Override
        public void evaluate(double[] in, double[] out) {
            CALLS.incrementAndGet();
            out[0] = Math.pow(in[0] - 0.3 - in[1] / 100, 2);
        }

        @Override
        public double seconds() {
            return 0.02;
        }
    }

    @Test
    void aGradientMethodStoresACostlyModelsRuns() throws IOException {
        Files.writeString(
                folder.resolve("study.yaml"),
                "{design: {x: {min: 0, max: 1, start: 0.5}}, random: {z: {distribution: normal, mean: 0, sd: 1}}, minimize: y, method: sample-average, check: 50,"
                        + " sample-average: {schedule: fixed, samples: 50}, model: {class: '" + Costly.class.getName()
                        + "'}}");
        run("solve").succeeded();
        int first = CALLS.get();
        run("solve --resume --confidence 0.9").succeeded();
        assertTrue(first > 100);
        assertEquals(first, CALLS.get());
    }

    /** Six stored runs of a study that never finished. Returns the file of one of them. */
    private Path unfinished() throws IOException {
        study(folder, ANSWER, "");
        run("simulate --runs 6").succeeded();
        for (String name : List.of("_SUCCESS", "result.json", "runs.csv")) {
            Files.delete(folder.resolve("out").resolve(name));
        }
        try (Stream<Path> files = Files.list(folder.resolve("out/_runs"))) {
            return files.sorted().findFirst().orElseThrow();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"gone", "", "{\"formatVersion\": 2}", "{\"formatVer"})
    void intactRunsAreNotPaidForAgainWhateverHappensToTheirIndex(String index) throws IOException {
        Path file = Files.writeString(unfinished().resolveSibling("study.json"), index);
        if (index.equals("gone")) {
            Files.delete(file);
        }
        assertEquals(2, run("simulate --runs 6").status());
        assertTrue(run("simulate --runs 6 --resume").succeeded().err().contains("study.json is missing or damaged"));
        assertEquals(6, calls().size());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"(\\d) ]|$1e1 ]", ", [^,]* ]| ]", "\"row\"|\"rows\"", "(?s)\"runs.*|\"ru"})
    void aDamagedRunIsNamedAndMadeAgainAndTheRestAreKept(String pattern, String damage) throws IOException {
        Path file = unfinished();
        String text = Files.readString(file);
        int runs = text.indexOf("\"runs\"");
        Files.writeString(file, text.substring(0, runs) + text.substring(runs).replaceFirst(pattern, damage));
        assertTrue(run("simulate --runs 6 --resume").succeeded().err().contains(file.getFileName() + " is damaged"));
        assertEquals(7, calls().size());
    }

    /** Each run waits until all have begun. */
    @Test
    void aStatedConcurrencyIsReachedBeyondTheCores() throws IOException {
        int many = Runtime.getRuntime().availableProcessors() + 4;
        study(
                folder,
                "until [ $(wc -l < " + folder.resolve("calls") + ") -ge " + many + " ]; do sleep 0.05; done; " + ANSWER,
                "concurrency: " + many + ", timeout: 30, max-failures: 0");
        run("simulate --runs " + many).succeeded();
        assertEquals(many, calls().size());
        assertTrue(run("simulate --runs 2 --overwrite --master local[1]")
                .succeeded()
                .err()
                .contains("Spark has only 1 slots"));
    }

    @Test
    @Tag("slow")
    void idleSlotsArePointedOut() throws IOException {
        study(folder, "sleep 0.5; " + ANSWER, "concurrency: 8");
        assertTrue(run("solve --budget 18").succeeded().err().contains("learn.asynchronous"));
    }

    @Test
    void rowsOfASheetThatAreStillBlankAreNotFailedRuns() throws IOException {
        study(folder, ANSWER, "");
        Path sheet = Files.writeString(folder.resolve("next.csv"), "x,z,y,plumb.suggestion\n0.3,0,0,1\n0.5,1,,2\n");
        run("solve --budget 14 --data " + sheet).succeeded();
        assertEquals(1, Cli.result(folder.resolve("out")).path("givenRuns").asInt());
        assertEquals(0, Cli.result(folder.resolve("out")).path("failedRuns").asInt());
    }
}
