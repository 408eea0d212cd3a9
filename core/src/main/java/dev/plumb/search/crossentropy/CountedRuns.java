package dev.plumb.search.crossentropy;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.probability.Average;
import dev.plumb.probability.Measured;
import dev.plumb.probability.MonteCarlo;
import dev.plumb.probability.SphericalRadial;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Makes and counts the model runs of one search, as plain draws or along rays. */
final class CountedRuns {
    /** About how long the work round one run on a ray takes; heuristic. */
    private static final double RAY_SECONDS = 1e-7;

    /** From this many designs on, tasks share out the designs instead of the rays; heuristic. */
    private static final int MANY_DESIGNS = 8;

    private final Campaign campaign;
    private final Simulation simulation;
    private final Fanout fanout;
    private final boolean stored;
    private double seconds;
    private long runs;

    /** Stored runs go through the campaign. */
    CountedRuns(Campaign campaign, Fanout fanout, boolean stored) {
        this.campaign = campaign;
        this.simulation = campaign.simulation();
        this.fanout = fanout;
        this.stored = stored;
        this.seconds = simulation.model().seconds();
    }

    long runs() {
        return runs;
    }

    List<MonteCarlo.Row> draw(MonteCarlo job, Matrix designs) {
        runs += (long) job.samples() * designs.rows();
        if (stored) {
            return job.at(designs, campaign);
        }
        List<MonteCarlo.Row> rows = new ArrayList<>();
        // A model that states no time is timed on runs that are needed anyway, and again later, once it has been
        // compiled.
        double each = seconds * job.samples();
        boolean doubtful = each < Fanout.WORTH_A_JOB && each * designs.rows() >= Fanout.WORTH_A_JOB;
        if (Double.isNaN(seconds)
                || (doubtful && Double.isNaN(simulation.model().seconds()))) {
            long start = System.nanoTime();
            rows.addAll(job.at(designs.rowRange(0, 1), Fanout.LOCAL));
            seconds = (System.nanoTime() - start) / 1e9 / job.samples();
        }
        Matrix rest = designs.rowRange(rows.size(), designs.rows());
        if (rest.rows() > 0) {
            rows.addAll(job.at(rest, fanout.forWork(seconds * job.samples() * rest.rows())));
        }
        return rows;
    }

    /**
     * A constraint's probability at each design, along the same rays. The interval is normal in the logarithm of the
     * rarer side, since the rays' estimates are skewed.
     *
     * @param defined for each design, the share of its runs that count
     */
    List<Measured> trace(Constraint constraint, Matrix designs, double[] defined, int rays, long seed) {
        SafeRegion region = new SafeRegion(simulation.deriving(List.of(constraint.statistic())), constraint);
        SphericalRadial estimator = new SphericalRadial(region, region.dimension(), false, seed);
        Fanout where = fanout.forWork((seconds + RAY_SECONDS) * Resolution.RUNS_PER_RAY * rays * designs.rows());
        List<Average> averages = designs.rows() >= MANY_DESIGNS
                ? where.map(
                        "rays",
                        designs,
                        designs.rows(),
                        (all, i) -> estimator.estimate(all.row(i), false, rays, Fanout.LOCAL))
                : IntStream.range(0, designs.rows())
                        .mapToObj(i -> estimator.estimate(designs.row(i), false, rays, where))
                        .toList();
        boolean likely = constraint.bound() > 0.5;
        List<Measured> measured = new ArrayList<>();
        for (int i = 0; i < averages.size(); i++) {
            Average average = averages.get(i);
            runs += average.evaluations();
            double mass = Math.max(0, region.happens() == likely ? 1 - average.value() : average.value());
            double rare = Math.min(1, mass / defined[i]);
            double error = average.standardError() / defined[i];
            double factor = rare == 0 ? 1 : Math.exp(Normal.Z95 * Math.min(1, error / rare));
            double low = rare / factor;
            double high = Math.min(1, rare * factor);
            measured.add(new Measured(
                    likely ? new Estimate(1 - rare, 1 - high, 1 - low) : new Estimate(rare, low, high), error));
        }
        return measured;
    }
}
