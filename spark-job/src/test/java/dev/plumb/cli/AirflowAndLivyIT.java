package dev.plumb.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.Cli;
import dev.plumb.Shell;
import dev.plumb.io.storage.Json;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The DAGs' own argument lists, run through spark-submit and through a real Livy server. */
class AirflowAndLivyIT {
    private static final String DAGS = "conf/airflow/plumb_dags.py";

    @TempDir
    static Path state;

    private static String livy;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() throws Exception {
        livy = Shell.run("scripts/livy", "start", state).succeeded();
    }

    @AfterAll
    static void stop() throws Exception {
        Shell.run("scripts/livy", "stop", state).succeeded();
    }

    /** A DAG's tasks, with their templates filled as Airflow would fill them. */
    private JsonNode dags(String file, String time) throws Exception {
        return Json.MAPPER.readTree(Shell.run(
                        "python3",
                        "-B",
                        "spark-job/src/test/python/dag_tasks.py",
                        file,
                        time,
                        "plumb_jar=" + Shell.JAR,
                        "plumb_study=" + Cli.EXAMPLES.resolve("column.yaml"),
                        "plumb_output=" + folder)
                .succeeded());
    }

    private JsonNode tasks(String dag) throws Exception {
        JsonNode tasks = dags(DAGS, "2026-01-04").path(dag);
        assertEquals(List.of("simulate", "optimize", "check"), tasks.findValuesAsText("task_id"));
        return tasks;
    }

    @Test
    void theStandInsRefuseATemplateThatNeedsALogicalDate() throws Exception {
        Path copy = Files.writeString(
                folder.resolve("dags.py"),
                Files.readString(Shell.ROOT.resolve(DAGS)).replace("var.value.plumb_jar", "ts_nodash"));
        assertTrue(assertThrows(AssertionError.class, () -> dags(copy.toString(), "2026-01-04"))
                .getMessage()
                .contains("'ts_nodash' is not defined"));
    }

    @Test
    void eachRoundOfTheLoopRunsTheSuggestionsAndOptimizesOnAllRunsSoFar() throws Exception {
        int runs = 40;
        for (String day : List.of("2026-01-04", "2026-01-11")) {
            for (JsonNode task : dags(DAGS, day).path("plumb_spark_submit_loop")) {
                boolean suggested = task.path("task_id").asText().equals("simulate");
                double[] next = suggested ? Cli.column(folder.resolve("loop/best/next.csv"), "b") : new double[0];
                Cli.run(
                                "%s "
                                        .repeat(task.path("application_args").size())
                                        .strip(),
                                Json.MAPPER.convertValue(task.path("application_args"), Object[].class))
                        .succeeded();
                runs += next.length;
                if (suggested) {
                    assertArrayEquals(
                            next, Cli.column(folder.resolve("loop/runs/" + day.replace("-", "") + "T000000"), "b"));
                }
            }
            assertEquals(
                    runs,
                    Cli.result(folder.resolve("loop/best")).path("evaluations").asInt());
        }
        assertTrue(runs > 42);
    }

    private void assertChecked() {
        JsonNode check = Cli.result(folder.resolve("20260104T000000/check")).path("optimum");
        assertEquals(Cli.result(folder.resolve("20260104T000000/best")).at("/optimum/design"), check.path("design"));
        assertTrue(check.at("/constraints/0/satisfied").asBoolean());
    }

    @Test
    void theSparkSubmitDagRunsAndAFinishedTaskIsNotRedone() throws Exception {
        JsonNode tasks = tasks("plumb_spark_submit");
        for (boolean retry : List.of(false, true)) {
            for (JsonNode task : tasks) {
                List<String> words = new ArrayList<>(List.of(Shell.sparkSubmit(3), "--master", "local[2]"));
                task.path("conf")
                        .fields()
                        .forEachRemaining(conf -> words.addAll(List.of(
                                "--conf", conf.getKey() + "=" + conf.getValue().asText())));
                words.addAll(List.of(
                        "--class",
                        task.path("java_class").asText(),
                        task.path("application").asText()));
                task.path("application_args").forEach(word -> words.add(word.asText()));
                Shell run = Shell.run(words);
                run.succeeded();
                assertEquals(retry, run.err().contains("already finished"));
            }
        }
        assertChecked();
    }

    @Test
    void theLivyDagWaitsForEachBatchAndEachSucceeds() throws Exception {
        for (JsonNode task : tasks("plumb_livy")) {
            assertTrue(task.path("polling_interval").asInt() > 0);
            assertEquals(
                    "success",
                    batch(Json.object(
                            "file",
                            task.path("file"),
                            "className",
                            task.path("class_name"),
                            "args",
                            task.path("args"),
                            "conf",
                            task.path("conf"))));
        }
        assertChecked();
    }

    @Test
    void aBadStudyLeavesItsBatchDead() throws Exception {
        Path study = Files.writeString(folder.resolve("bad.yaml"), "minimise: cost");
        assertEquals(
                "dead",
                batch(Json.object(
                        "file",
                        Shell.JAR.toString(),
                        "className",
                        "dev.plumb.cli.Main",
                        "args",
                        List.of(
                                "solve",
                                study.toString(),
                                "--out",
                                folder.resolve("out").toString()))));
    }

    /** Submits a batch and returns the state in which it ends. */
    private static String batch(Map<String, Object> body) throws Exception {
        JsonNode batch = send(HttpRequest.newBuilder(URI.create(livy + "/batches"))
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofByteArray(Json.bytes(body))));
        for (int poll = 0;
                poll < 1200 && batch.path("state").asText().matches("starting|running|not_started");
                poll++) {
            Thread.sleep(500);
            batch = send(HttpRequest.newBuilder(URI.create(livy + "/batches/" + batch.path("id"))));
        }
        return batch.path("state").asText(batch.toString());
    }

    private static JsonNode send(HttpRequest.Builder request) throws Exception {
        return Json.MAPPER.readTree(HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .build()
                .send(request.build(), HttpResponse.BodyHandlers.ofString())
                .body());
    }
}
