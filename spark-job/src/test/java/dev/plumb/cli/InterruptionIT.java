package dev.plumb.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Cli;
import dev.plumb.io.storage.Json;
import dev.plumb.numeric.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Studies that are stopped from outside. */
class InterruptionIT {
    @TempDir
    Path folder;

    private List<String> lines(String name) throws IOException {
        return Files.exists(folder.resolve(name)) ? Files.readAllLines(folder.resolve(name)) : List.of();
    }

    private Process start(int calls, String... arguments) throws Exception {
        List<String> all = new ArrayList<>(List.of(arguments));
        all.addAll(List.of(
                folder.resolve("study.yaml").toString(),
                "--out",
                folder.resolve("out").toString()));
        Process job = Cli.spawn(List.of(), all.toArray(String[]::new))
                .redirectError(folder.resolve("err").toFile())
                .start();
        while (job.isAlive() && lines("calls").size() < calls) {
            Thread.sleep(10);
        }
        return job;
    }

    /** Each stored run as the program logged it. */
    private Set<List<Double>> stored() throws IOException {
        Set<List<Double>> stored = new HashSet<>();
        for (String name : Cli.at(folder.resolve("out/_runs")).list()) {
            if (name.endsWith(".json") && Files.size(folder.resolve("out/_runs").resolve(name)) > 0) {
                Json.MAPPER
                        .readTree(folder.resolve("out/_runs").resolve(name).toFile())
                        .findValues("row")
                        .forEach(row -> stored.add(
                                List.of(row.get(0).asDouble(), row.get(1).asDouble())));
            }
        }
        return stored;
    }

    private static List<Double> inputs(String call) {
        return Arrays.stream(call.split(" ")).map(Double::valueOf).toList();
    }

    @Test
    void killsAtRandomPointsAndChangedSettingsNeverRepeatOrMisplaceAFinishedRun() throws Exception {
        StoredRunsTest.study(folder, "sleep 0.1\n" + StoredRunsTest.ANSWER.replace("(x - 0.3)^2", "sin(40 * x)"), "");
        Random random = new Random(5);
        for (int round = 0; round < 5; round++) {
            Set<List<Double>> finished = round == 0 ? Set.of() : stored();
            int before = lines("calls").size();
            Process job = start(
                    round == 4 ? 0 : before + 4 + random.nextInt(6),
                    "solve",
                    "--resume",
                    "--budget",
                    Integer.toString(50 + 4 * (round / 2)),
                    "--bounds",
                    "x=0:" + (1 - 0.05 * (round / 3)));
            Thread.sleep(random.nextInt(150));
            assertEquals(
                    round == 4 ? 0 : 137,
                    (round == 4 ? job : job.destroyForcibly()).waitFor(),
                    lines("err").toString());
            lines("calls").stream().skip(before).forEach(call -> assertFalse(finished.contains(inputs(call)), call));
        }
        Path runs = folder.resolve("out/runs.csv");
        double[] x = Cli.column(runs, "x");
        double[] z = Cli.column(runs, "z");
        assertArrayEquals(Vectors.of(x.length, i -> Math.sin(40 * x[i]) + z[i] / 100), Cli.column(runs, "y"), 1e-12);
        assertEquals(stored().size(), x.length);
        assertTrue(x.length <= 58);
    }

    @Test
    void aStoppedJobSaysHowToGoOn() throws Exception {
        StoredRunsTest.study(folder, "sleep 0.2\n" + StoredRunsTest.ANSWER, "");
        Process job = start(8, "simulate", "--runs", "60", "--overwrite");
        job.toHandle().destroy();
        job.waitFor();
        String said = String.join("\n", lines("err"));
        assertTrue(
                said.matches("(?s).*interrupted; \\d+ runs are safe.*simulate --runs 60 \\S+ --out \\S+ --resume.*")
                        && !said.contains("Exception"),
                said);
        assertTrue(Cli.table(folder.resolve("out/runs.csv")).size() >= 4);
    }

    /** The simulator kills its own JVM: at once, while that is still starting it, or later. */
    @ParameterizedTest
    @ValueSource(strings = {":", "sleep 0.5"})
    void aSimulatorDoesNotOutliveAKilledJvm(String pause) throws Exception {
        StoredRunsTest.study(
                folder,
                "sleep 600 & echo $! >> " + folder.resolve("pids") + "; " + pause + "; kill -9 $PPID; wait",
                "");
        assertEquals(137, start(1, "simulate", "--runs", "1").waitFor());
        // A killed orphan may linger as a zombie, which has no command.
        Supplier<Optional<String>> alive = () -> assertDoesNotThrow(
                () -> ProcessHandle.of(Long.parseLong(lines("pids").get(0)))
                        .flatMap(one -> one.info().command()));
        for (int wait = 0; wait < 500 && alive.get().isPresent(); wait++) {
            Thread.sleep(20);
        }
        assertEquals(Optional.empty(), alive.get());
    }

    /**
     * Each kill comes when every slot holds a run that waits for the gate, so all the runs that had finished must have
     * been stored. Runs take uneven times, and end out of order.
     */
    @Test
    void anAsynchronousStudyThatIsKilledLosesAndRepeatsNoFinishedRun() throws Exception {
        StoredRunsTest.study(
                folder,
                """
                sleep 0.$(($$ %% 4))
                [ $(wc -l < %1$s/calls) -le $(cat %1$s/gate) ] || { echo $1 $2 >> %1$s/held; sleep 600; }
                echo $1 $2 >> %1$s/finished
                """.formatted(folder) + StoredRunsTest.ANSWER.replace("(x - 0.3)^2", "sin(40 * x)"),
                "concurrency: 4");
        String[] solve = {"solve", "--resume", "--budget", "44", "--set", "learn.asynchronous=true"};
        for (int gate : new int[] {7, 20, 33}) {
            Files.writeString(folder.resolve("gate"), Integer.toString(gate));
            int held = lines("held").size();
            Process job = start(0, solve);
            while (job.isAlive() && lines("held").size() < held + 4) {
                Thread.sleep(10);
            }
            assertEquals(137, job.destroyForcibly().waitFor(), lines("err").toString());
            assertEquals(lines("finished").size(), stored().size());
        }
        Files.writeString(folder.resolve("gate"), "1000");
        assertEquals(0, start(0, solve).waitFor(), lines("err").toString());
        List<String> finished = lines("finished");
        assertEquals(finished.size(), Set.copyOf(finished).size());
        assertTrue(finished.containsAll(lines("held")), "a run that was in flight was not asked for again");
        List<String> table = lines("out/runs.csv");
        assertEquals(finished.size() + 1, table.size());

        Files.delete(folder.resolve("out/_SUCCESS"));
        for (String name : Cli.at(folder.resolve("out")).list()) {
            if (!name.equals("_runs")) {
                Files.delete(folder.resolve("out").resolve(name));
            }
        }
        assertEquals(0, start(0, solve).waitFor(), lines("err").toString());
        assertEquals(table, lines("out/runs.csv"));
        assertEquals(finished, lines("finished"));
    }
}
