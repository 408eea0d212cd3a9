package dev.plumb.ml;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.api.Findings;
import dev.plumb.api.Optimization;
import dev.plumb.api.Output;
import dev.plumb.api.Plumb;
import dev.plumb.problem.InputException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.evaluation.RegressionEvaluator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The MLlib stages and the notebook API, in a session that belongs to the caller and uses Kryo. */
class SessionTest {
    private static SparkSession spark;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() {
        spark = SparkSession.builder()
                .master("local[2]")
                .config("spark.ui.enabled", false)
                .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
                .config("spark.sql.shuffle.partitions", 2)
                .getOrCreate();
    }

    @AfterAll
    static void stop() {
        spark.stop();
    }

    @Test
    @Tag("slow")
    void crossValidatorTunesAPipelineThatThenSavesAndLoads() throws IOException {
        PlumbRegressor regressor = new PlumbRegressor();
        Pipeline pipeline = PipelineProgram.pipeline(regressor);
        ParamMap[] choices = Stream.of("paper", "residual")
                .map(name -> new ParamMap().put(regressor.estimator(), name))
                .toArray(ParamMap[]::new);
        CrossValidatorModel tuned = new CrossValidator()
                .setEstimator(pipeline)
                .setEvaluator(new RegressionEvaluator().setLabelCol("y"))
                .setEstimatorParamMaps(choices)
                .setNumFolds(2)
                .setSeed(1)
                .fit(PipelineProgram.wave(spark));
        assertEquals(0.1, tuned.avgMetrics()[1], 0.025);
        assertTrue(tuned.avgMetrics()[0] > tuned.avgMetrics()[1]);
        PipelineModel best = (PipelineModel) tuned.bestModel();
        best.save(folder.resolve("model").toString());
        Row loaded = PipelineProgram.atOneHalf(
                PipelineModel.load(folder.resolve("model").toString()), spark);
        assertEquals(PipelineProgram.atOneHalf(best, spark), loaded);
        assertEquals(Math.sin(1.5), loaded.getDouble(0), 0.05);
        assertEquals(0.1, loaded.getDouble(1), 0.04);
        regressor.save(folder.resolve("stage").toString());
        assertEquals(
                "y",
                PlumbRegressor.load(folder.resolve("stage").toString())
                        .extractParamMap()
                        .apply(regressor.labelCol()));
    }

    @Test
    void aWrongSchemaIsRefusedBeforeAnyJob() {
        assertTrue(assertThrows(
                        InputException.class,
                        () -> new PlumbRegressor().setLabelCol("y").fit(PipelineProgram.wave(spark)))
                .getMessage()
                .contains("'features' of vectors"));
    }

    @Test
    @Tag("slow")
    void theApiGivesDataFramesAndLeavesTheSessionRunning() {
        assertThrows(
                InputException.class,
                () -> Plumb.optimize(spark, PipelineProgram.wave(spark), "{design: [z], maximize: y}"));
        Optimization best = Plumb.optimize(spark, PipelineProgram.wave(spark), "{design: [x], maximize: y}");
        assertEquals(Math.PI / 6, best.design().head().getDouble(0), 0.05);
        best.save(folder.resolve("out").toString(), false);
        assertEquals(
                1, best.sensitivity().where("input = 'x' and total_lower > 0.5").count());
        assertEquals(
                300,
                Plumb.sample(spark, PipelineProgram.wave(spark), "sample: {rows: 300, given: {x: 0.5}}")
                        .rows()
                        .where("x = 0.5 and y > 0.5")
                        .count());
        Findings findings = Plumb.analyze(
                spark,
                "{random: {u: {distribution: normal, mean: 0, sd: 1}}, model: {formulas: {g: 3 - u}}, analyze: {events: g >= 0}}");
        assertEquals(3, findings.reliability().head().<Double>getAs("point_u"), 1e-3);
        assertEquals(
                0,
                Plumb.analyze(spark, PipelineProgram.wave(spark), "{design: [x], responses: [y], estimator: manifold}")
                        .reliability()
                        .count());
        assertEquals(
                best.figures().head().<Double>getAs("estimate"),
                Plumb.predict(folder.resolve("out").toString(), best.design())
                        .head()
                        .<Double>getAs("y_mean"),
                1e-9);
        assertEquals(
                201, best.grid().where("feasible and y_mean_lower < y_mean").count());
        assertFalse(spark.sparkContext().isStopped());
    }

    /** The least area that carries a load of 100 ± 10 nine times in ten is (100 + 12.8155) / 25. */
    @Test
    void aModelIsSolvedAndItsAnswerCheckedOnADataFrame(@TempDir Path out) {
        String study = """
                design: {area: {min: 1, max: 10}, bolts: {min: 2, max: 4, integer: true}}
                random: {load: {distribution: normal, mean: 100, sd: 10}}
                model: {formulas: {margin: 25 * area - load, cost: area + bolts}}
                minimize: cost
                subject-to: [P(margin >= 0) >= 0.9]
                """;
        Output best =
                Plumb.solve(spark, study + "budget: 30", out.resolve("best").toString());
        assertTrue(best.feasible() && best.summary().contains("area  = 4.51"), best.summary());
        assertEquals(
                "long", best.table("runs").schema().apply("bolts").dataType().typeName());
        Output checked = Plumb.call(spark, "reference")
                .study(study)
                .table("designs", spark.sql("select 4d as area, 2 as bolts"))
                .study("{at: designs, samples: 20000}")
                .run(out.resolve("checked").toString());
        assertEquals(0.5, checked.table("reference").head().<Double>getAs("P(margin >= 0)"), 0.02);
        assertFalse(checked.feasible());
    }
}
