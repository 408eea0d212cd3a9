package dev.plumb.study.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Cli;
import dev.plumb.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real Slurm, with one node on this machine. Each job logs its input and its id, and waits for a file named go. */
class SlurmIT {
    private static Path state;
    private static String configuration;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() throws Exception {
        state = Files.createTempDirectory("slurm");
        configuration = Shell.run("scripts/slurm", "start", state).succeeded();
    }

    @AfterAll
    static void stop() throws Exception {
        Shell.run("scripts/slurm", "stop", state).succeeded();
    }

    private static ProcessBuilder onSlurm(ProcessBuilder command) {
        command.environment().put("SLURM_CONF", configuration);
        return command;
    }

    @AfterEach
    void noJobIsLeft() throws Exception {
        for (int wait = 0; wait < 100 && !queued().isEmpty(); wait++) {
            Thread.sleep(200);
        }
        assertEquals("", queued());
    }

    private static String queued() throws Exception {
        return Shell.run(onSlurm(Shell.command("squeue", "--noheader"))).succeeded();
    }

    private void study(String settings) throws IOException {
        Files.writeString(folder.resolve("sim.sh"), """
                echo $1 $SLURM_JOB_ID >> %s
                until [ -e %s ]; do sleep 0.1; done
                awk -v x=$1 'BEGIN { print "y =", (x - 0.3)^2 }'
                """.formatted(folder.resolve("calls"), folder.resolve("go")));
        Files.writeString(
                folder.resolve("study.yaml"),
                "design: {x: {min: 0, max: 1}}\nminimize: y\n"
                        + "model: {command: [sh, sim.sh, '{x}'], outputs: [y], retries: 0, queue: slurm, " + settings
                        + "}");
    }

    private List<String> calls() throws IOException {
        return Files.exists(folder.resolve("calls")) ? Files.readAllLines(folder.resolve("calls")) : List.of();
    }

    private Process plumb(String command, int calls) throws Exception {
        Process job = onSlurm(Cli.spawn(
                        List.of(),
                        (command + " " + folder.resolve("study.yaml") + " --out " + folder.resolve("out")).split(" ")))
                .redirectError(folder.resolve("err").toFile())
                .start();
        while (job.isAlive() && calls().size() < calls) {
            Thread.sleep(20);
        }
        return job;
    }

    private String said() throws IOException {
        return Files.readString(folder.resolve("err"));
    }

    private void resume(String command, String note) throws Exception {
        Process resumed = plumb(command, 0);
        while (resumed.isAlive() && !said().contains(note)) {
            Thread.sleep(20);
        }
        Files.createFile(folder.resolve("go"));
        assertEquals(0, resumed.waitFor(), said());
        assertTrue(said().contains(note), said());
    }

    @Test
    void aKilledStudyAttachesToItsJobs() throws Exception {
        study("concurrency: 6");
        String command = "solve --budget 20 --set learn.asynchronous=true";
        plumb(command, 6).destroyForcibly().waitFor();
        assertEquals(2, plumb(command, 0).waitFor());
        resume(command + " --resume", "attaching to 6 jobs");
        assertEquals(calls().size(), Cli.column(folder.resolve("out/runs.csv"), "y").length);
        assertEquals(
                0.3, Cli.result(folder.resolve("out")).at("/optimum/design/x").asDouble(), 0.01);
    }

    @Test
    void aChangedStudyCollectsThemFirst() throws Exception {
        study("work-folder: scratch");
        Process first = plumb("simulate --runs 5", 5);
        first.destroy();
        first.waitFor();
        assertTrue(said().contains("5 jobs stay in the queue") && !said().contains("Exception"), said());
        resume("solve --budget 14 --resume", "first waiting for 5 jobs");
        assertEquals(calls().size(), Cli.column(folder.resolve("out/runs.csv"), "y").length);
    }

    @Test
    void startingAfreshCancelsThemAndSoDoesATimeOut() throws Exception {
        study("max-failures: 1");
        plumb("simulate --runs 3", 3).destroyForcibly().waitFor();
        assertEquals(
                0,
                plumb("simulate --runs 2 --overwrite --set model.timeout=1", 0).waitFor(),
                said());
        assertTrue(
                said().contains("3 jobs that are not needed were cancelled") && said().contains("time limit"), said());
    }

    @Test
    void aJobThatSomeoneElseCancelsIsAFailedRun() throws Exception {
        study("max-failures: 1");
        Process job = plumb("simulate --runs 2", 2);
        Shell.run(onSlurm(Shell.command(
                        "scancel", "--full", "--signal=KILL", calls().get(0).split(" ")[1])))
                .succeeded();
        while (queued().lines().count() > 1) {
            Thread.sleep(100);
        }
        Files.createFile(folder.resolve("go"));
        assertEquals(0, job.waitFor(), said());
        assertEquals(1, Cli.result(folder.resolve("out")).path("failedRuns").asInt());
    }
}
