package dev.plumb.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Cli;
import dev.plumb.io.storage.Storage;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.execution.Evaluator;
import dev.plumb.study.Study;
import dev.plumb.study.model.ModelStudy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Curves and fields through the verbs, on problems with closed forms. */
class CurvesTest {
    private static final String AXIS = "axes: {x: {min: 0, max: 1, points: 21}}\n";

    /** The curve h + u x is worst at its end, so the least h that keeps it above 0 in 99% of runs is 0.2 × 2.326. */
    private static final String RAMP = AXIS + """
            design: {h: {min: 0, max: 1}}
            random: {u: {distribution: normal, mean: 0, sd: 0.2}}
            minimize: h
            """;

    @TempDir
    Path folder;

    private Path written(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private Path out() {
        return folder.resolve("out");
    }

    private double best(String variable) {
        return Cli.result(out()).at("/optimum/design/" + variable).asDouble();
    }

    private double[] band(String column) {
        return Cli.column(out().resolve("curves.csv"), column);
    }

    private String program(String script) throws IOException {
        written("run.awk", script);
        written("deck.txt", "{h} {u}\n");
        return "model: {command: [awk, -f, run.awk, input.txt], template: deck.txt, retries: 0}\n";
    }

    @Test
    void aLimitHoldsAlongTheWholeCurve() throws IOException {
        Cli.run(
                        "solve %s --out %s",
                        written(
                                "s.yaml",
                                RAMP + "model: {formulas: {v: h + u * x}}\nsubject-to: ['P(v >= 0) >= 0.99']"),
                        out())
                .succeeded();
        assertEquals(0.4653, best("h"), 0.004);
        assertEquals(best("h") - 0.2 * 1.645, band("q05")[20], 0.02);
        assertTrue(Files.readString(out().resolve("report.html")).contains("likeliest to be broken near x = 1."));
    }

    /** Each variance of the integral is by quadrature of 2 (1 - d) times the kernel, over d from 0 to 1. */
    @ParameterizedTest
    @CsvSource({"exponential, 0.3205", "squared-exponential, 0.4213", "matern, 0.3971"})
    void aFieldHasTheCovarianceOfItsKernel(String kernel, double variance) {
        ModelStudy model = ModelStudy.of(Study.parse("""
                axes: {x: {min: 0, max: 1, points: 101}}
                random: {w: {distribution: field, along: x, mean: 2 * x, sd: 1, length: 0.2, kernel: %s}}
                model: {formulas: {area: integral(w), middle: 'at(w, 0.5)'}}
                """.formatted(kernel), Storage.fromSystem()));
        Simulation simulation = model.simulation();
        int size = simulation.random().size();
        Matrix moves = Matrix.ofRows(
                IntStream.range(0, size)
                        .mapToObj(mode -> new Evaluator(simulation)
                                .normals(Vectors.of(size, k -> k == mode ? 1 : 0))
                                .run())
                        .map(row ->
                                new double[] {row[simulation.column("area")] - 1, row[simulation.column("middle")] - 1})
                        .toList(),
                2);
        assertArrayEquals(new double[] {variance, 1}, moves.squaredLengths(), 1e-3);
    }

    @Test
    void aProgramsCurveOnItsOwnStepsIsStoredForAnotherLimit() throws IOException {
        Path study = written(
                "s.yaml",
                RAMP + "curves: {v: {along: x, file: v.txt}}\n"
                        + program(
                                "{ print \"x v\" > \"v.txt\"; for (i = 0; i <= 7; i++) printf \"%.12g %.12g\\n\", (i / 7)^2, $1 + $2 * (i / 7)^2 > \"v.txt\" }"));
        Cli.run("solve %s --subject-to %s --budget 16 --out %s", study, "P(v >= 0) >= 0.99", out())
                .succeeded();
        assertEquals(0.4653, best("h"), 0.01);
        double[] made = Cli.column(out().resolve("runs.csv"), "u");
        Cli.run(
                        "solve %s --subject-to %s --budget 16 --resume --out %s",
                        study, "P(between(v, 0, 0.5) >= 0) >= 0.99", out())
                .succeeded();
        assertEquals(0.2326, best("h"), 0.01);
        assertArrayEquals(made, Cli.column(out().resolve("runs.csv"), "u"));
    }

    @Test
    void aRunThatEndsShortOrGivesAnUndeclaredArrayFails() throws IOException {
        String arrays = program("{ print \"{\\\"x\\\": [0, 0.9], \\\"v\\\": [1, 2]}\" }");
        assertTrue(Cli.run(
                        "simulate %s --runs 2 --out %s",
                        written("s.yaml", RAMP + arrays + "curves: {v: {along: x}}"), out())
                .err()
                .contains("runs only from 0 to 0.9, short of the axis"));
        assertTrue(Cli.run(
                        "simulate %s --runs 2 --set model.outputs=v --overwrite --out %s",
                        written("s.yaml", RAMP + arrays), out())
                .err()
                .contains("gave an array for 'v'; name it under curves"));
    }

    @Test
    void aProgramGetsItsFieldAsAFile() throws IOException {
        written("copy.sh", "cp w.txt v.txt");
        Cli.run("simulate %s --runs 3 --out %s", written("s.yaml", AXIS + """
                design: {h: {min: 0, max: 1}}
                random: {w: {distribution: field, along: x, mean: 0, sd: 1, length: 0.3, kernel: exponential}}
                model: {command: [sh, copy.sh]}
                curves: {v: {along: x, file: v.txt}}
                """), out())
                .succeeded();
        assertArrayEquals(
                Cli.column(out().resolve("runs.csv"), "w_0.35"),
                Cli.column(out().resolve("runs.csv"), "v_0.35"),
                1e-12);
    }

    /** The measured curves are a times a ramp, with a uniform from 0 to 1. A normal field would pass 1.05 in 3% of runs. */
    @Test
    void aMeasuredFieldKeepsItsShortTail() throws IOException {
        written(
                "w.csv",
                "w_0,w_1\n"
                        + IntStream.range(0, 200)
                                .mapToObj(i -> "0," + (i + 0.5) / 200)
                                .collect(Collectors.joining("\n")));
        ModelStudy model = ModelStudy.of(Study.read(
                Cli.at(
                        written(
                                "s.yaml",
                                AXIS
                                        + "random: {w: {distribution: field, along: x, file: w.csv}}\nmodel: {formulas: {top: max(w)}}")),
                Storage.fromSystem()));
        Evaluator evaluator = new Evaluator(model.simulation());
        Gaussians random = new Gaussians(1, "draws", 0);
        double[] tops = Vectors.of(
                2000,
                i -> evaluator.normals(random.vector(1))
                        .run()[model.simulation().column("top")]);
        assertEquals(0.5, Vectors.mean(tops), 0.03);
        assertEquals(0.9, Vectors.quantile(tops, 0.9), 0.04);
        assertTrue(Vectors.quantile(tops, 0.99) < 1.12, "a normal field gives 1.17");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aTablesCurvesGiveTheirBands(boolean arrays) throws IOException {
        Random random = new Random(1);
        String rows = IntStream.range(0, 120)
                .mapToObj(i -> {
                    double h = random.nextDouble();
                    double u = 0.2 * random.nextGaussian();
                    String points = h + "," + (h + u / 2) + (i == 5 ? arrays ? "" : "," : "," + (h + u));
                    return h + "," + (arrays ? "\"[" + points + "]\"" : points);
                })
                .collect(Collectors.joining("\n"));
        Cli.run(
                        "optimize %s --data %s --out %s",
                        written(
                                "s.yaml",
                                "{design: [h], curves: {v: {along: x}}, minimize: h, subject-to: ['P(v >= 0) >= 0.9']"
                                        + (arrays ? ", axes: {x: {values: [0, 0.5, 1]}}}" : "}")),
                        written("t.csv", (arrays ? "h,v\n" : "h,v_0,v_0.5,v_1\n") + rows),
                        out())
                .succeeded();
        assertTrue(best("h") > 0.2 * 1.2816 && best("h") < 0.4, "h = " + best("h"));
        assertArrayEquals(new double[] {best("h"), best("h") + 0.1645, best("h") + 0.329}, band("q95"), 0.06);
        assertEquals(1, Cli.result(out()).at("/data/failed").asInt());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "minimize=v | 'v' is a curve, where a number is needed",
                "subject-to=['quantile(v, 0.9) <= 1'] | 'v' is a curve, where a number is needed",
                "subject-to=['P(v == 1) >= 0.5'] | cannot equal a number",
                "minimize=integral(h) | integral needs a curve",
                "minimize=max(vv) | did you mean 'v'",
                "axes.x={values: [0, 2, 1]} | must rise, but 1 follows 2",
                "axes.x.points=20000 | from 2 to 10000",
                "axes.h={min: 0, max: 1} | names both a number and an axis",
                "random.u={distribution: field, along: y, mean: 0, sd: 1, length: 1} | 'y', which is not under axes"
            })
    void badInputNamesItsCause(String setting, String cause) throws IOException {
        Cli.run(
                        "solve %s --set %s --out %s",
                        written("s.yaml", RAMP + "model: {formulas: {v: h + u * x}}"), setting, out())
                .refused(cause);
    }
}
