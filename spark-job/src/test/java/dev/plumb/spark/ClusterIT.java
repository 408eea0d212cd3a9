package dev.plumb.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.plumb.Cli;
import dev.plumb.Shell;
import dev.plumb.io.table.TableReaderTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** plumb.jar under spark-submit, on a standalone master with two workers. */
@ParameterizedClass
@ValueSource(ints = {3, 4})
class ClusterIT {
    private static Path state;
    private static List<String> submit;

    @Parameter
    int version;

    @TempDir
    Path folder;

    @BeforeParameterizedClassInvocation
    static void start(int version) throws Exception {
        state = Files.createTempDirectory(Shell.JAR.getParent(), "cluster");
        submit = List.of(
                Shell.sparkSubmit(version),
                "--master",
                Shell.run("scripts/cluster", "start", version, state).succeeded(),
                "--class",
                "dev.plumb.cli.Main");
    }

    @AfterParameterizedClassInvocation
    static void stop() throws Exception {
        Shell.run("scripts/cluster", "stop", state).succeeded();
    }

    /** The flags that the manual gives. The site's own defaults keep the driver on the loopback address. */
    private static List<String> defaults() {
        return List.of(
                "--conf",
                "spark.executor.extraJavaOptions=--add-modules=jdk.incubator.vector",
                "--conf",
                "spark.driver.extraJavaOptions=--add-modules=jdk.incubator.vector --add-opens=java.base/sun.nio.ch=ALL-UNNAMED --add-opens=java.base/java.nio=ALL-UNNAMED",
                "--conf",
                "spark.standalone.submit.waitAppCompletion=true");
    }

    /** An executor works in a folder that is named after its number. */
    private Optional<ProcessHandle> executor(String id) throws IOException {
        for (String worker : List.of("worker1.pid", "worker2.pid")) {
            for (ProcessHandle child : ProcessHandle.of(Long.parseLong(
                            Files.readString(state.resolve(worker)).strip()))
                    .orElseThrow()
                    .children()
                    .toList()) {
                Path work = Path.of("/proc", Long.toString(child.pid()), "cwd");
                if (Files.exists(work) && work.toRealPath().endsWith(id)) {
                    return Optional.of(child);
                }
            }
        }
        return Optional.empty();
    }

    @Test
    void theMainJobRunsTheVectorLoopsAndOutlivesAnExecutor() throws Exception {
        Path data = Cli.bowl(folder, 300);
        Cli.run(
                        "optimize --data %s --design a,b --minimize y --estimator manifold --set chains.count=1500 --out %s",
                        data, folder.resolve("local"))
                .succeeded();
        Path log = folder.resolve("log");
        Process job = Shell.command(
                        submit,
                        defaults(),
                        Shell.JAR,
                        List.of(
                                "optimize --design a,b --minimize y --estimator manifold --set chains.count=1500 --verbose"
                                        .split(" ")),
                        "--data",
                        data,
                        "--out",
                        folder.resolve("out"))
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        // An executor that has not yet registered, or has no task, can die without the job noticing. So the one that
        // is killed is the first to be given a task in the second stage.
        Matcher started = Pattern.compile("in stage 1\\.0 \\(TID \\d+\\) \\([^,]+, ?executor (\\d+)")
                .matcher("");
        while (!started.reset(Files.readString(log)).find()) {
            assertTrue(job.isAlive(), Files.readString(log));
            Thread.sleep(20);
        }
        assertTrue(executor(started.group(1)).orElseThrow().destroyForcibly());
        assertEquals(0, job.waitFor());
        assertTrue(Files.readString(log).contains("Lost executor"), Files.readString(log));
        assertEquals(
                "vector", Cli.result(folder.resolve("out")).path("codePath").asText());
        assertEquals(
                Cli.result(folder.resolve("local")).path("optimum"),
                Cli.result(folder.resolve("out")).path("optimum"));
    }

    @Test
    void theDefaultJobAndItsFilesWorkAndAScalarExecutorIsPointedOut() throws Exception {
        Shell.run(
                        submit,
                        Shell.JAR,
                        "sample",
                        "--data",
                        Cli.bowl(folder, 100),
                        "--rows",
                        2000,
                        "--out",
                        folder.resolve("rows"))
                .succeeded();
        Shell.run(
                        submit,
                        defaults(),
                        Shell.JAR,
                        "optimize",
                        "--data",
                        folder.resolve("rows/samples.parquet/part-00000.parquet"),
                        "--design",
                        "a,b",
                        "--minimize",
                        "y",
                        "--out",
                        folder.resolve("out"))
                .succeeded();
        assertEquals(
                0.3, Cli.result(folder.resolve("out")).at("/optimum/design/a").asDouble(), 0.05);
        Path workbook = Files.write(folder.resolve("book.xlsx"), TableReaderTest.workbook());
        assertTrue(Shell.run(submit, Shell.JAR, "sample", "--data", workbook, "--out", folder.resolve("none"))
                .err()
                .contains("3 usable rows"));
        assumeTrue(version == 3);
        assertTrue(Cli.result(folder.resolve("rows"))
                .path("warnings")
                .toString()
                .contains("--conf spark.executor.extraJavaOptions=--add-modules=jdk.incubator.vector"));
    }

    @Test
    void referenceRunsOnTheExecutors() throws Exception {
        Shell.run(
                        submit,
                        defaults(),
                        Shell.JAR,
                        "reference",
                        Cli.EXAMPLES.resolve("ripple.yaml"),
                        "--samples",
                        500,
                        "--out",
                        folder.resolve("out"))
                .succeeded();
        assertEquals(
                -0.123,
                Cli.result(folder.resolve("out"))
                        .at("/optimum/objective/estimate")
                        .asDouble(),
                0.003);
    }

    @Test
    void inClusterModeACommandStudyIsFoundThroughFilesAndAFailureShows() throws Exception {
        Files.createDirectories(folder.resolve("elsewhere"));
        String files = Cli.EXAMPLES.resolve("beam.yaml") + ","
                + Files.copy(Cli.EXAMPLES.resolve("beam.sh"), folder.resolve("elsewhere/beam.sh"));
        List<Object> cluster =
                List.of("--deploy-mode", "cluster", "--files", files, Shell.JAR, "simulate", "beam.yaml", "--out");
        Shell.run(submit, defaults(), cluster, folder.resolve("out"), "--runs", 6)
                .succeeded();
        assertEquals(6, Cli.column(folder.resolve("out/runs.csv"), "deflection").length);
        Shell failed = Shell.run(submit, defaults(), cluster, folder.resolve("bad"), "--runs", 0);
        assertTrue((failed.out() + failed.err()).contains("is FAILED"), failed.err());
    }

    /** The first design, x = 0.5, kills its executor. */
    @Test
    void aRunThatKillsItsExecutorIsNamedAndTheStudyGoesOn() throws Exception {
        Files.writeString(
                folder.resolve("sim.sh"),
                "echo $1 >> " + folder.resolve("calls") + "; [ $1 != 0.5 ] || kill -9 $PPID; echo y = $1");
        Path study = Files.writeString(
                folder.resolve("study.yaml"),
                "design: {x: {min: 0, max: 1}}\nmodel: {command: [sh, sim.sh, '{x}'], outputs: [y], concurrency: 8}");
        Path at = Files.writeString(folder.resolve("at.csv"), "x\n0.5\n0.1\n0.2\n0.3\n0.4\n0.6\n");
        Shell job =
                Shell.run(submit, defaults(), Shell.JAR, "simulate", study, "--at", at, "--out", folder.resolve("out"));
        job.succeeded();
        assertEquals(2, Collections.frequency(Files.readAllLines(folder.resolve("calls")), "0.5"));
        assertEquals(1, Cli.result(folder.resolve("out")).path("failedRuns").asInt());
        assertTrue(
                job.err().contains("run 1: it lost its executor") && job.err().contains("model.concurrency is 8"),
                job.err());
    }
}
