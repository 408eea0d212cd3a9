package dev.plumb.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.Cli;
import dev.plumb.numeric.Normal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Constants, properties, load cases, intervals, nested events and a fidelity through the verbs, on problems with closed forms. */
class ScenariosTest {
    /**
     * With z = 2.326, the first limit needs h >= 0.1 z + 2 in the case gust at s = 0.3, and the second k >= 1.5 in the case calm at s = 1.
     */
    private static final String MAST = """
        constants: {peak: 0.3, spread: peak / 3}
        design: {h: {min: 0, max: 4}, k: {min: 0, max: 4}}
        cases: {calm: {push: 0.5, heat: 1.5}, gust: {push: 2, heat: 0.2}}
        random: {u: {distribution: normal, mean: 0, sd: spread}, s: {distribution: interval, min: 0, max: 1}}
        model: {formulas: {a: h + u - push * (1 - (s - peak)^2), b: k - heat * s}}
        minimize: h + k
        subject-to: ['P(a >= 0) >= 0.99', b >= 0]
        """;

    /** The true margin needs t >= 1.2326; the coarse one is content with about 0.9. */
    private static final String MESHES = """
        design: {t: {min: 0.5, max: 2}}
        fidelity: {mesh: {coarse: 1, fine: 20}}
        random: {u: {distribution: normal, mean: 1, sd: 0.1}}
        model: {formulas: {g: 'if(mesh == fine, t - u, %s)'}}
        minimize: t
        subject-to: ['P(g >= 0) >= 0.99']
        budget: 15
        """;

    @TempDir
    Path folder;

    private Path written(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private Cli run(String command, String study) throws IOException {
        return Cli.run(command + " %s --overwrite --out %s", written("s.yaml", study), folder.resolve("out"));
    }

    private JsonNode result(String pointer) {
        return Cli.result(folder.resolve("out")).at(pointer);
    }

    private void assertTheMastIsSolved(double tolerance) {
        assertEquals(2.2326, result("/optimum/design/h").asDouble(), tolerance);
        assertEquals(1.5, result("/optimum/design/k").asDouble(), tolerance);
        assertEquals(2, result("/optimum/design").size());
        assertEquals("gust", result("/optimum/constraints/0/worstAt/case").asText());
        assertEquals(0.3, result("/optimum/constraints/0/worstAt/s").asDouble(), 0.05);
        assertEquals("calm", result("/optimum/constraints/1/worstAt/case").asText());
        assertEquals(1, result("/optimum/constraints/1/worstAt/s").asDouble(), 1e-6);
    }

    @ParameterizedTest
    @ValueSource(strings = {"solve", "solve --budget 40"})
    void eachConstraintHasItsOwnWorstCase(String command) throws IOException {
        run(command, MAST).succeeded();
        assertTheMastIsSolved(0.02);
        assertTrue(Files.readString(folder.resolve("out/report.html")).contains("case = calm, s = 1"));
    }

    @Test
    @Tag("slow")
    void aTableOfCasesGivesTheSameDesign() throws IOException {
        run("simulate --runs 80", MAST).succeeded();
        Path runs = Files.copy(folder.resolve("out/runs.csv"), folder.resolve("runs.csv"));
        run("optimize --data " + runs, MAST).succeeded();
        assertTheMastIsSolved(0.03);
    }

    /** With an sd of 1, the worst index at h = 2.2 is 0.2, and the best 2.2 - 0.5 × 0.51. */
    @Test
    void analyzeGivesTheRangeOfAFailureProbability() throws IOException {
        run("analyze --bounds h=2.2 --bounds k=2 --event a>=0 --set constants.spread=1", MAST)
                .succeeded();
        assertEquals(
                Normal.cdf(-0.2),
                result("/reliability/0/failureProbability/estimate").asDouble(),
                0.01);
        assertEquals(
                Normal.cdf(-1.945),
                result("/reliability/0/leastFailureProbability/estimate").asDouble(),
                0.002);
        assertEquals("calm", result("/reliability/0/leastAt/case").asText());
    }

    /** Between the nodes of two intervals a peak of 3 must be met, with 0.2326 for the scatter. */
    @Test
    @Tag("slow")
    void aPeakInsideTwoIntervalsIsFoundExactly() throws IOException {
        String study = """
            design: {x: {min: 0, max: 10}}
            random: {u: {distribution: interval, min: 0, max: 1}, v: {distribution: interval, min: 0, max: 1}, f: {distribution: normal, mean: 0, sd: 0.1}}
            model: {formulas: {g: x - f - 3 / (1 + ((u - 0.37) / 0.1)^2 + ((v - 0.62) / 0.1)^2), mass: 2 * x}}
            minimize: mass
            subject-to: ['P(g >= 0) >= 0.99']""";
        run("solve", study).succeeded();
        assertEquals(3.235, result("/optimum/design/x").asDouble(), 0.005);
        assertTrue(result("/optimum/objective/worstAt").isMissingNode());
        run("reference --at " + written("at.csv", "x\n3\n"), study);
        assertEquals(0.5, result("/optimum/constraints/0/estimate").asDouble(), 0.02);
    }

    /** The ends of the interval, where an emulator is most in doubt, show nothing of the bump of 2. */
    @Test
    @Tag("slow")
    void runsFillAnIntervalBeforeTheAnswerIsSettled() throws IOException {
        run("solve --budget 40", """
            design: {x: {min: 0, max: 10}}
            random: {u: {distribution: interval, min: 0, max: 1}}
            model: {formulas: {g: x - 1 - u - 2 * exp(-((u - 0.37) / 0.04)^2)}}
            minimize: x
            subject-to: [g >= 0]""").succeeded();
        assertEquals(3.38, result("/optimum/design/x").asDouble(), 0.015);
    }

    @Test
    void anOutputMayBeConstantAtEveryLevel() throws IOException {
        run(
                        "solve --set model.formulas.rig=7 --subject-to rig<=8 --subject-to P(g>=0)>=0.99",
                        MESHES.formatted("1.2 * t - u"))
                .succeeded();
        assertEquals(1.245, result("/optimum/design/t").asDouble(), 0.0124);
    }

    /** The best line through exp on [0, 1] has the slope e - 1, and misses by 0.10593 at three points. */
    @Test
    void anObjectiveIsTakenAtItsWorst() throws IOException {
        run("solve", """
            design: {a: {min: 0, max: 2}, b: {min: 0, max: 3}}
            random: {s: {distribution: interval, min: 0, max: 1}}
            model: {formulas: {miss: abs(exp(s) - a - b * s)}}
            minimize: miss""").succeeded();
        assertEquals(0.10593, result("/optimum/objective/estimate").asDouble(), 1e-4);
        assertEquals(Math.E - 1, result("/optimum/design/b").asDouble(), 2e-3);
    }

    @Test
    void aCatalogueIsLearntThroughItsProperties() throws IOException {
        Random random = new Random(3);
        StringBuilder table = new StringBuilder("name,area,inertia\n");
        double least = Double.MAX_VALUE;
        for (int i = 0; i < 200; i++) {
            double area = 10 + 90 * random.nextDouble();
            double inertia = area * area * (0.5 + random.nextDouble());
            table.append("S-" + i + "," + area + "," + inertia + "\n");
            least = 3000 / inertia + 10 / area <= 1.5 ? Math.min(least, area) : least;
        }
        written("sections.csv", table.toString());
        run("solve --budget 25", """
            design: {section: {catalogue: sections.csv}}
            model: {formulas: {sag: 3000 / inertia + 10 / area}}
            minimize: area
            subject-to: [sag <= 1.5]""").succeeded();
        assertEquals(least, result("/optimum/objective/estimate").asDouble(), 1e-9);
    }

    @Test
    void aProgramGetsPropertiesAndConstants() throws IOException {
        written("deck.txt", "{alloy} {proof:.1f} {span} {case} {pull}\n");
        Cli dry = run("simulate --runs 1 --dry-run", """
            constants: {span: 7}
            design: {alloy: {values: {mild: {proof: 250}}}}
            cases: {storm: {pull: 2 * span}}
            model: {command: [cat], template: deck.txt, outputs: [y]}""").succeeded();
        assertTrue(dry.out().contains("mild 250.0 7 storm 14"), dry.out());
    }

    @Test
    void aLabelIsAConditionAndNoNumber() throws IOException {
        String study = "design: {m: {values: %s}}\nmodel: {formulas: {y: '%s'}}\nminimize: y";
        run("solve", study.formatted("[oak, ash, S-2]", "if(m == \"S-2\", 1, if(ash == m, 2, 3))"))
                .succeeded();
        assertEquals("S-2", result("/optimum/design/m").asText());
        assertTrue(run("solve", study.formatted("[oak, ash]", "m * 2"))
                .succeeded()
                .err()
                .contains("holds labels"));
        run("solve", study.formatted("{oak: {e: 1}, ash: {e: 2}}", "m * 2")).refused("holds labels, not numbers");
        run("solve", study.formatted("{oak: {e: 1}, ash: {e: 2}}", "m == 1")).refused("holds labels, not numbers");
        run("solve", study.formatted("[oak, ash]", "m == ashe")).refused("not a label", "ash");
        run("solve", study.formatted("{oak: {e: 1}, ash: {}}", "e")).refused("ash has no 'e'");
    }

    /** Both backups must fail: 1 - Φ(t) (1 - Φ(1 - t)²) must be just under 0.01. */
    @ParameterizedTest
    @ValueSource(strings = {"--method spherical-radial", "--budget 40"})
    void bracketsGroupAnEvent(String flags) throws IOException {
        run("solve " + flags, """
            design: {t: {min: 0, max: 5}}
            random: {u: {distribution: normal, mean: 0, sd: 1}, v: {distribution: normal, mean: 1, sd: 1}, w: {distribution: normal, mean: 1, sd: 1}}
            model: {formulas: {a: t - u, b: t - v, c: t - w}}
            minimize: t
            subject-to: ['P(a >= 0 and (b >= 0 or c >= 0)) >= 0.99']""").succeeded();
        double t = result("/optimum/design/t").asDouble();
        assertEquals(0.0096, 1 - Normal.cdf(t) * (1 - Math.pow(Normal.cdf(1 - t), 2)), 0.0005);
    }

    @Test
    void aFlatteringCoarseMeshGivesASafeDesign() throws IOException {
        run("solve", MESHES.formatted("1.2 * t - u + 0.15")).succeeded();
        assertEquals(1.245, result("/optimum/design/t").asDouble(), 0.0124);
        assertTrue(result("/fidelity/levels/0/spent").asDouble()
                        + result("/fidelity/levels/1/spent").asDouble()
                <= 15.001);
        assertEquals("proven", result("/fidelity/levels/0/agreement/g/use").asText());
    }

    @Test
    void aUselessLevelIsDropped() throws IOException {
        run("solve", MESHES.formatted("sin(9 * t) * cos(30 * u)")).succeeded();
        assertEquals(1.245, result("/optimum/design/t").asDouble(), 0.0124);
        assertTrue(result("/fidelity/levels/0/spent").asDouble() <= 3);
        assertEquals("dropped", result("/fidelity/levels/0/agreement/g/use").asText());
    }

    @Test
    void aTableNeedsKnownLevelsAndRunsAtTheLast() throws IOException {
        String study = "{design: [x], fidelity: {mesh: {2: 1, 16: 20}}, minimize: y}";
        String coarse = "x,mesh,y\n"
                + IntStream.range(0, 12).mapToObj(i -> i + ",2," + i * i + "\n").collect(Collectors.joining());
        run("optimize --data " + written("a.csv", coarse), study).refused("no run with mesh = 16");
        run("optimize --data " + written("b.csv", coarse + "3,8,1\n"), study).refused("row 14", "not a level", "2, 16");
    }
}
