package dev.plumb.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.Cli;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The verb calibrate, and the use of its result, on problems with closed forms. */
class CalibrateTest {
    /** A line with normal priors. */
    private static final String LINE = """
        design: {x: {min: -2, max: 2}}
        random: {a: {distribution: normal, mean: 0, sd: 1}, b: {distribution: normal, mean: 0, sd: 2}}
        model: {formulas: {y: a + b * x}}
        calibrate: {data: tests.csv, parameters: [a, b], noise: {y: 0.5}}
        """;

    private static final String POINTS = "x,y\n-1,-0.2\n-1,0.2\n1,1.7\n1,2.3\n";

    @TempDir
    Path folder;

    private Cli run(String command, String study, String tests) throws IOException {
        Files.writeString(folder.resolve("tests.csv"), tests);
        return Cli.run(
                command + " %s --overwrite --out %s",
                Files.writeString(folder.resolve("s.yaml"), study),
                folder.resolve(command.split(" ", -1)[0]));
    }

    private JsonNode result(String verb, String pointer) {
        return Cli.result(folder.resolve(verb)).at(pointer);
    }

    private void assertPosterior(String name, double mean, double sd) {
        assertEquals(
                mean, result("calibrate", "/parameters/" + name + "/estimate").asDouble(), 0.08 * sd);
        assertEquals(sd, result("calibrate", "/parameters/" + name + "/sd").asDouble(), 0.06 * sd);
    }

    private String finding(String name) {
        return result("calibrate", "/parameters/" + name + "/finding").asText();
    }

    private double[] draws(int column) throws IOException {
        return Files.readAllLines(folder.resolve("calibrate/posterior.csv")).stream()
                .skip(1)
                .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[column]))
                .toArray();
    }

    /** The precisions are 1 + 16 and 1/4 + 16, and the sums of y and of x y are both 4. */
    @ParameterizedTest
    @ValueSource(strings = {"calibrate", "calibrate --budget 25"})
    void aLineHasItsConjugatePosterior(String command) throws IOException {
        run(command, LINE, POINTS).succeeded();
        assertPosterior("a", 16 / 17.0, Math.sqrt(1 / 17.0));
        assertPosterior("b", 16 / 16.25, Math.sqrt(1 / 16.25));
        assertTrue(result("calibrate", "/converged").asBoolean());
        assertEquals(0, result("calibrate", "/warnings").size());
        assertTrue(Files.readString(folder.resolve("calibrate/report.html")).contains("b against a"));
    }

    @Test
    void theAnswerIsTheSameOnAnyPartitions() throws IOException {
        run("calibrate --set partitions=1", LINE, POINTS).succeeded();
        double[] first = draws(0);
        run("calibrate --set partitions=5", LINE, POINTS).succeeded();
        assertArrayEquals(first, draws(0));
    }

    /** With w, a test's variance is 0.25 + 0.75, so the precision of a is 1 + 4. */
    @Test
    void anotherRandomInputIsIntegratedOut() throws IOException {
        run(
                        "calibrate",
                        LINE.replace("random: {", "random: {w: {distribution: normal, mean: 0, sd: 0.866}, ")
                                .replace("b * x", "b * x + w"),
                        POINTS)
                .succeeded();
        assertPosterior("a", 0.8, Math.sqrt(0.2));
    }

    /** The readings are a z², so 1 / a is gamma with the shape n / 2 and the rate Σ y / 2, which are 10 and 20. */
    @ParameterizedTest
    @ValueSource(strings = {"calibrate", "calibrate --budget 40"})
    @Tag("slow")
    void aFoldInAnotherInputKeepsItsDensity(String command) throws IOException {
        double[] squares = Vectors.of(20, i -> Math.pow(Normal.quantile(0.5 + (i + 0.5) / 40), 2));
        run(command, """
                random: {a: {distribution: lognormal, mean: 20, sd: 200}, z: {distribution: normal, mean: 0, sd: 1}}
                model: {formulas: {y: a * z^2}}
                calibrate: {data: tests.csv, parameters: [a], noise: 0.01}""", column(Vectors.in(Vectors.mean(squares) / 2, squares)))
                .succeeded();
        assertEquals(20 / 9.0, result("calibrate", "/parameters/a/estimate").asDouble(), 0.2);
        assertEquals(
                20 / 9.0 / Math.sqrt(8), result("calibrate", "/parameters/a/sd").asDouble(), 0.16);
    }

    /** The log of a reading is log a plus a normal of variance 1/2, so that with 16 whose logs have the mean 1, log a has the precision 1 + 32. */
    @ParameterizedTest
    @ValueSource(strings = {"exp(u * sqrt(0.5))", "exp((u + v) / 2)"})
    void aSkewedScatterKeepsItsTail(String factor) throws IOException {
        run(
                        "calibrate",
                        """
                random: {log_a: {distribution: normal, mean: 0, sd: 1}, u: {distribution: normal, mean: 0, sd: 1}, v: {distribution: normal, mean: 0, sd: 1}}
                model: {formulas: {y: exp(log_a) * %s}}
                calibrate: {data: tests.csv, parameters: [log_a], noise: 0.01}""".formatted(factor),
                        column(Vectors.of(16, i -> Math.exp(1 + Math.sqrt(0.5) * Normal.quantile((i + 0.5) / 16)))))
                .succeeded();
        assertEquals(
                32 / 33.0, result("calibrate", "/parameters/log_a/estimate").asDouble(), 0.04);
        assertEquals(
                Math.sqrt(1 / 33.0), result("calibrate", "/parameters/log_a/sd").asDouble(), 0.025);
    }

    private static String column(double[] values) {
        return Arrays.stream(values).mapToObj(Double::toString).collect(Collectors.joining("\n", "y\n", "\n"));
    }

    /** At a = ±1 the slopes are equal, so the modes' weights are as the prior's density: 1 / (1 + exp(-1)) at +1. */
    @Test
    void twoModesKeepTheirWeights() throws IOException {
        run("calibrate", """
            random: {a: {distribution: normal, mean: 0.5, sd: 1}, idle: {distribution: uniform, min: 0, max: 1}}
            model: {formulas: {y: a^2}}
            calibrate: {data: tests.csv, parameters: [a, idle], noise: 0.01}""", "y\n1\n").succeeded();
        assertEquals(
                0.731, Arrays.stream(draws(0)).map(a -> a > 0 ? 1 : 0).average().orElseThrow(), 0.03);
        assertEquals("not learnt", finding("idle"));
    }

    /** Only a + b is measured, so a keeps half of its prior's variance. */
    @Test
    @Tag("slow")
    void aRidgeIsNamedAndCarriedIntoTheDesign() throws IOException {
        String study = """
            design: {t: {min: 0, max: 5}}
            random: {a: {distribution: normal, mean: 0, sd: 1}, b: {distribution: normal, mean: 0, sd: 1}}
            model: {formulas: {y: a + b, g: t - a - b}}
            calibrate: {data: tests.csv, parameters: [a, b], noise: 0.02}
            minimize: t
            subject-to: ['P(g >= 0) >= 0.99999']""";
        run("calibrate", study, "t,y\n1,1\n").succeeded();
        assertPosterior("a", 0.5, Math.sqrt(0.5));
        assertEquals("known only in combination", finding("b"));
        Cli design = run("solve --calibrated " + folder.resolve("calibrate"), study, "")
                .succeeded();
        double t = result("solve", "/optimum/design/t").asDouble();
        assertTrue(t > 1 + 4.26 * 0.02 && t < 1.12, "t = " + t);
        assertTrue(design.err().contains("too few to support"), design.err());
    }

    /** A ring ties its parameters, though they are uncorrelated. Two signs that are each unknown do not. */
    @ParameterizedTest
    @CsvSource({
        "calibrate, a^2 + b^2 - 1, 2 * y - 1, known only in combination",
        "calibrate --budget 40, a^2 + b^2 - 1, 2 * y - 1, known only in combination",
        "calibrate, a^2, b^2, learnt"
    })
    @Tag("slow")
    void aCurvedRidgeIsNamed(String command, String y, String z, String finding) throws IOException {
        run(command, """
                random: {a: {distribution: normal, mean: 0, sd: 1}, b: {distribution: normal, mean: 0, sd: 1}}
                model: {formulas: {y: %s, z: %s}}
                calibrate: {data: tests.csv, parameters: [a, b], noise: 0.03}""".formatted(y, z), "y,z\n1,1\n").succeeded();
        assertEquals(List.of(finding, finding), List.of(finding("a"), finding("b")));
    }

    /** The runs at x = -1 must not pass for runs at x = 1, where a + b has the mean 1.926 and the sd 0.347. */
    @ParameterizedTest
    @ValueSource(strings = {"--bounds x=1", "--subject-to x>=2 --subject-to P(g>=0)>=0.99"})
    @Tag("slow")
    void theRunsOfACalibrationServeADesignAtOneSetting(String flags) throws IOException {
        String study = LINE.replace("design: {", "design: {t: {min: 0, max: 9}, ")
                        .replace("b * x", "b * x, g: t - y") + "minimize: t\nsubject-to: ['P(g >= 0) >= 0.99']";
        run("calibrate --budget 20", study, "x,y,t\n-1,-0.2,1\n-1,0.2,1\n1,1.7,2\n1,2.3,2\n")
                .succeeded();
        run("solve --budget 20 --calibrated " + folder.resolve("calibrate") + " " + flags, study, "")
                .succeeded();
        assertEquals(20, result("solve", "/givenRuns").asInt());
        // At x = 2 they are 2.910 and 0.552.
        assertEquals(
                flags.contains("x=1") ? 1.926 + 2.43 * 0.347 : 2.910 + 2.43 * 0.552,
                result("solve", "/optimum/design/t").asDouble(),
                0.05);
    }

    /** Twelve readings with a sample sd of 2 give the mean an sd near 2 / √12 × √(11 / 9). */
    @Test
    void theNoiseIsLearnt() throws IOException {
        run("calibrate", """
            random: {a: {distribution: uniform, min: 0, max: 40}}
            model: {formulas: {y: a}}
            calibrate: {data: tests.csv, parameters: [a]}""", column(Vectors.of(12, i -> 20 + (i - 5.5) * 2 / Math.sqrt(13))))
                .succeeded();
        assertPosterior("a", 20, 0.638);
        assertEquals(2.15, result("calibrate", "/noise/y/estimate").asDouble(), 0.15);
    }

    @Test
    void aNoiseFromTooFewReadingsIsCalledAGuess() throws IOException {
        assertTrue(run("calibrate", LINE.replace(", noise: {y: 0.5}", ""), POINTS)
                .succeeded()
                .err()
                .contains("rests on a guess"));
    }

    /** The readings give exp(-k) = 0.4. The runs of the calibration lie hundreds of the parameter's sds away. */
    @Test
    void runsFromAWidePriorServeANarrowPosterior() throws IOException {
        String study = """
                design: {x: {min: 0.5, max: 4}}
                random: {k: {distribution: lognormal, mean: 1, sd: 1}}
                model: {formulas: {y: 1 - exp(-k * x)}}
                calibrate: {data: tests.csv, parameters: [k], noise: 0.0002}
                minimize: x
                subject-to: ['P(y >= 0.9) >= 0.9']""";
        run("calibrate --budget 25", study, "x,y\n1,0.6\n2,0.84\n3,0.936\n").succeeded();
        run("solve --budget 15 --calibrated " + folder.resolve("calibrate"), study, "")
                .succeeded();
        assertEquals(
                Math.log(0.1) / Math.log(0.4),
                result("solve", "/optimum/design/x").asDouble(),
                0.005);
    }

    /** The readings lie between the axis's points, where a x is straight. Their Σ x² is 0.6875, without the gap. */
    @Test
    void aCurveIsReadWhereItWasMeasured() throws IOException {
        run("calibrate", """
            axes: {x: {min: 0, max: 1, points: 3}}
            random: {a: {distribution: uniform, min: 0, max: 10}}
            model: {formulas: {v: a * x}}
            calibrate: {data: tests.csv, parameters: [a], noise: 0.1}""", "v_0.25,v_0.75\n1,3\n1,\n").succeeded();
        assertPosterior("a", 4, 0.1 / Math.sqrt(0.6875));
    }

    /** Taken as right, the line would give b an sd of 0.003. */
    @Test
    void aWrongModelIsNamedAndWidensThePosterior() throws IOException {
        String bent = IntStream.rangeClosed(-4, 4)
                .mapToObj(i -> i / 2.0 + "," + i * i / 8.0)
                .collect(Collectors.joining("\n", "x,y\n", "\n"));
        assertTrue(run("calibrate --set calibrate.noise.y=0.01", LINE, bent)
                .succeeded()
                .err()
                .contains("the model is wrong"));
        assertTrue(result("calibrate", "/parameters/b/sd").asDouble() > 0.05);
        assertTrue(result("calibrate", "/discrepancy/y/estimate").asDouble() > 0.1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"calibrate", "calibrate --budget 25"})
    void aContradictedPriorIsNamed(String command) throws IOException {
        run(command, LINE, "x,y\n-1,5\n-1,5.2\n1,4.9\n1,5.1\n").succeeded();
        assertEquals("prior contradicted", finding("a"));
        assertPosterior("a", 4 * 20.2 / 17, Math.sqrt(1 / 17.0));
    }

    @Test
    void aColumnOfRemarksIsLeftOut() throws IOException {
        assertTrue(run("calibrate --dry-run", LINE, "x,y,remarks\n1,2,second rig\n0,1,\n")
                .succeeded()
                .err()
                .contains("left out: remarks"));
    }

    @Test
    void badInputNamesItsCause() throws IOException {
        run("calibrate", LINE, "x,yy\n1,1\n").refused("'yy'", "no output");
        run("calibrate", LINE, "x,y\n3,1\n").refused("outside the bounds");
        run("calibrate --parameters x", LINE, POINTS).refused("'x' is not a random input");
        run("calibrate --set calibrate.noise.y=0", LINE, POINTS).refused("a positive sd");
        run("calibrate", LINE, "x,y\n1,\n").refused("no measurement");
    }

    /** The 0.9 quantile of the normal scores is 1.28, with a standard error of 1.71 / √rows. */
    @ParameterizedTest
    @CsvSource({"20, 1.7, 2.4", "2000, 1.3, 1.42"})
    void aTablesFewRowsMakeTheDesignMoreCautious(int rows, double least, double most) throws IOException {
        run(
                        "solve",
                        """
            design: {t: {min: 0, max: 5}}
            random: {u: {distribution: table, file: tests.csv}}
            model: {formulas: {g: t - u}}
            minimize: t
            subject-to: ['P(g >= 0) >= 0.9']""",
                        IntStream.range(0, rows)
                                .mapToObj(i -> "" + Normal.quantile((i + 0.5) / rows))
                                .collect(Collectors.joining("\n", "u\n", "\n")))
                .succeeded();
        double t = result("solve", "/optimum/design/t").asDouble();
        assertTrue(t > least && t < most, "t = " + t);
        assertEquals("met", result("solve", "/optimum/constraints/0/verdict").asText());
    }
}
