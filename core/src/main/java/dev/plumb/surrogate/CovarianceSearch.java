package dev.plumb.surrogate;

import dev.plumb.numeric.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;

/** Finds a covariance by marginal likelihood: from several starts on a few rows, then from the best on many. */
final class CovarianceSearch {
    /** Rows on which the form of a model is chosen. */
    static final int FEW_ROWS = 300;

    private static final int MANY_ROWS = 1000;
    private static final int FULL_BUDGET = 40;
    private static final int POLISH_BUDGET = 14;

    /** Nats by which a more complex model must win. */
    static final double COMPLEXITY = 3;

    private CovarianceSearch() {}

    /** The best of a linear model and both curved shapes. */
    static Evidence.Tuned fromScratch(Observations data) {
        Evidence evidence = new Evidence(data);
        int inputs = data.inputs().columns();
        Evidence.Tuned linear = evidence.at(linear(data));
        Evidence.Tuned scan = bestOf(evidence, scan(linear.covariance(), 0.2, 10));
        double length = 1.5 * Math.sqrt(inputs);
        List<Covariance> gentle = DoubleStream.of(10, 0.5)
                .mapToObj(variance -> Covariance.of(
                        Covariance.Shape.SMOOTH,
                        inputs,
                        length,
                        variance,
                        linear.covariance().variance(Covariance.LINEAR)))
                .toList();
        // Tuning costs ten times what these looks do, and finds nothing where none of them does.
        if (scan.orBetter(bestOf(evidence, gentle)).cost() > linear.cost() - 0.5) {
            return linear;
        }
        Evidence.Tuned wide = evidence.tune(gentle.get(0), FULL_BUDGET);
        Evidence.Tuned best = scan.cost() < wide.cost() + 10 * COMPLEXITY
                ? wide.orBetter(evidence.tune(scan.covariance(), FULL_BUDGET))
                : wide;
        if (best.cost() < linear.cost()) {
            best = best.orBetter(evidence.tune(best.covariance().otherShape(), FULL_BUDGET));
        }
        return best.cost() < linear.cost() - COMPLEXITY ? best : linear;
    }

    /** Carries a covariance found on a few rows over to many, where structure too fine or faint for the few may show. */
    static Covariance extend(Covariance start, Observations all) {
        Observations data = all.atMost(MANY_ROWS);
        Evidence evidence = new Evidence(data);
        Evidence.Tuned best = evidence.at(start);
        Evidence.Tuned faint = bestOf(evidence, scan(start, 0.2));
        best = faint.cost() < best.cost() - COMPLEXITY ? faint : best;
        if (best.covariance().shape() == Covariance.Shape.NONE) {
            return linear(all);
        }
        best = evidence.tune(best.covariance(), POLISH_BUDGET);
        Covariance other = best.covariance().otherShape();
        return evidence.at(other).cost() > best.cost() + 5 * COMPLEXITY
                ? best.covariance()
                : best.orBetter(evidence.tune(other, POLISH_BUDGET / 2)).covariance();
    }

    /** Adjusts a covariance after a small change in the data. */
    static Evidence.Tuned polish(Covariance start, Observations all) {
        Observations data = all.atMost(MANY_ROWS);
        if (start.shape() == Covariance.Shape.NONE) {
            return new Evidence(data.atMost(FEW_ROWS)).at(linear(all));
        }
        return new Evidence(data).tune(start, data.size() <= FEW_ROWS ? FULL_BUDGET : POLISH_BUDGET / 2);
    }

    /** The linear model whose prior variance is what least squares explains. */
    private static Covariance linear(Observations data) {
        int inputs = data.inputs().columns();
        double total = Math.pow(Vectors.rms(data.targets()), 2);
        Covariance vague = Covariance.of(Covariance.Shape.NONE, inputs, 1, 1, 1e8);
        Regression fit = Regression.of(vague, data);
        double ratio = (total - Math.pow(Vectors.rms(fit.residuals()), 2))
                / fit.process().scale();
        return Covariance.of(Covariance.Shape.NONE, inputs, 1, 1, Vectors.clamp(ratio, 1.0 / data.size(), 1e9));
    }

    private static List<Covariance> scan(Covariance base, double... variances) {
        List<Covariance> starts = new ArrayList<>();
        for (double length : new double[] {0.08, 0.25, 0.8}) {
            for (double variance : variances) {
                starts.add(Covariance.of(
                        Covariance.Shape.SMOOTH,
                        base.inputs(),
                        length * Math.sqrt(base.inputs()),
                        variance,
                        base.variance(Covariance.LINEAR)));
            }
        }
        return starts;
    }

    private static Evidence.Tuned bestOf(Evidence evidence, List<Covariance> starts) {
        return starts.stream()
                .map(evidence::at)
                .reduce(Evidence.Tuned::orBetter)
                .orElseThrow();
    }
}
