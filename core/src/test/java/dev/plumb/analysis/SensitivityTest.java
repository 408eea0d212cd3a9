package dev.plumb.analysis;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.emulator.InputSpace;
import dev.plumb.experiment.SpaceFillingPlan;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.probability.Requirement;
import dev.plumb.probability.rare.EventReliability;
import dev.plumb.probability.rare.RareEventTest;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Variable;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import dev.plumb.surrogate.Surrogate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class SensitivityTest {
    private static OutputSummary direct(Simulation simulation, InputLaw law) {
        return new DirectAnalysis()
                .run(simulation, law, List.of(), List.of("g"), 200_000, 1, Fanout.LOCAL, Journal.silent())
                .outputs()
                .get(0);
    }

    private static InputLaw law(Simulation simulation) {
        return InputLaw.at(InputSpace.of(simulation), new double[0]);
    }

    private static void assertShares(OutputSummary output, double[] first, double[] total, double tolerance) {
        for (int k = 0; k < first.length; k++) {
            OutputSummary.Share share = output.shares().get(k);
            assertEquals(first[k], share.first().estimate(), tolerance, share.toString());
            assertEquals(total[k], share.total().estimate(), tolerance, share.toString());
            assertTrue(
                    share.total().lower() <= total[k] + tolerance / 10
                            && share.total().upper() >= total[k] - tolerance / 10,
                    share.toString());
        }
    }

    @Test
    void aProductOfNormalsIsAllInteraction() {
        Simulation simulation = RareEventTest.normals(3, "x1 + x2 * x3");
        assertShares(
                direct(simulation, law(simulation)), new double[] {0.5, 0, 0}, new double[] {0.5, 0.5, 0.5}, 0.015);
    }

    @Test
    void correlatedInputsGetKucherenkosIndicesAndANormalSumItsQuantiles() {
        // The variance of a + b + c is 3 + 2 r. Knowing b removes (1 + r)², and only b can remove 1 - r².
        Distribution normal = Distribution.normal(0, 1);
        Simulation simulation = RareEventTest.model(
                RandomInputs.builder()
                        .add("a", normal)
                        .add("b", normal)
                        .add("c", normal)
                        .correlate("b", "c", 0.5)
                        .build(),
                "a + b + c");
        OutputSummary output = direct(simulation, law(simulation));
        assertShares(output, new double[] {0.25, 0.5625, 0.5625}, new double[] {0.25, 0.1875, 0.1875}, 0.01);
        assertEquals(2, output.sd().estimate(), 0.01);
        assertEquals(
                2 * Normal.quantile(0.99),
                output.quantiles().get(OutputSummary.LEVELS.indexOf(0.99)).estimate(),
                0.05);
    }

    @Test
    void anEmulatorFindsAFailureProbabilityAndIndicesFromTensOfRuns() {
        // With r and s lognormal, log(r / s) is normal.
        RandomInputs inputs = RandomInputs.builder()
                .add("r", Distribution.lognormal(10, 1))
                .add("s", Distribution.lognormal(4, 1))
                .add("idle", Distribution.uniform(0, 1))
                .build();
        Simulation simulation = RareEventTest.model(inputs, "log(r / s)");
        double[] variances = {Math.log1p(0.01), Math.log1p(1 / 16.0)};
        double whole = variances[0] + variances[1];
        double truth = Normal.cdf(-(Math.log(2.5) + (variances[1] - variances[0]) / 2) / Math.sqrt(whole));
        LearntAnalysis learnt = LearntAnalysis.run(
                Campaign.of(simulation, Fanout.LOCAL),
                law(simulation),
                List.of(Requirement.parse("g >= 0", name -> false)),
                List.of("g"),
                60,
                1,
                Fanout.LOCAL,
                Journal.silent());
        EventReliability event = learnt.analysis().events().get(0);
        assertEquals(1, event.failure().estimate() / truth, 0.02);
        Map<String, Double> point = learnt.analysis().designPoint(event);
        assertEquals(point.get("r"), point.get("s"), 0.02);
        double[] shares = {variances[0] / whole, variances[1] / whole, 0};
        assertShares(learnt.analysis().outputs().get(0), shares, shares, 0.01);
        assertTrue(learnt.runs().size() < 60);
    }

    @Test
    void aTableShowsItsNoiseAsAShare() {
        // Variances: 1 from a, 1/3 from b, and 1/3 of noise.
        DesignSpace space = DesignSpace.of(Variable.between("a", -1, 1), Variable.between("b", -1, 1));
        Matrix designs = SpaceFillingPlan.LATIN_HYPERCUBE.designs(space, 300, 3);
        Gaussians noise = new Gaussians(3, "test", 0);
        Runs runs = new Runs(
                space,
                designs,
                List.of("y"),
                Matrix.of(
                        300,
                        1,
                        (i, r) -> Math.sqrt(3) * designs.get(i, 0) + designs.get(i, 1) + noise.next() / Math.sqrt(3)));
        Surrogate surrogate =
                Fit.unvalidated(runs, FitSettings.of(Estimator.RESIDUAL, 1), Fanout.LOCAL, Journal.silent());
        OutputSummary output = SurrogateAnalysis.full(
                        surrogate, space, Optional.empty(), List.of(), List.of("y"), 1, Fanout.LOCAL, Journal.silent())
                .outputs()
                .get(0);
        assertShares(output, new double[] {0.6, 0.2, 0.2}, new double[] {0.6, 0.2, 0.2}, 0.06);
        assertEquals("noise", output.shares().get(2).input());
    }

    @Test
    void aTablesUnevenAndCorrelatedColumnsAreFollowed() {
        Gaussians random = new Gaussians(1, "test", 0);
        Matrix normals = random.matrix(2000, 2);
        Matrix designs = Matrix.of(
                2000, 2, (i, k) -> k == 0 ? normals.get(i, 0) : 0.6 * normals.get(i, 0) + 0.8 * normals.get(i, 1));
        DesignSpace space = DesignSpace.of(Variable.between("a", -5, 5), Variable.between("b", -5, 5));
        Matrix covariance = InputLaw.like(InputSpace.of(space), space, designs)
                .designs(random.matrix(20_000, 2))
                .covariance();
        assertArrayEquals(new double[] {1, 0.6, 0.6, 1}, covariance.data(), 0.08);
    }
}
