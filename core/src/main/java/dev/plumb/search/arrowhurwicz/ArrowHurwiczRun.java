package dev.plumb.search.arrowhurwicz;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.Mollifier;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Simulation;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One run, or replica, of the stochastic Arrow-Hurwicz iteration in the unit cube. At step k the design moves at the
 * rate d / (e + k), and an event is smoothed over a width a k^(-1/5). This is equation 47 of L. Andrieu, G. Cohen and
 * F. J. Vázquez-Abad, "Stochastic programming with probability constraints", preprint hal-00166149, 2007.
 *
 * <p>Two departures remove the tuning. A probability constraint is divided by a running estimate of the density at its
 * threshold, which gives it the scale of the quantity inside it; the multiplier is converted back. And where the
 * samples all lie far on the wrong side of the threshold the kernel widens to reach them, so that the iteration does
 * not stall as in the paper's section 3.1.
 *
 * <p>It also damps the multiplier with the recent violation, caps each move, updates the multiplier from the sample as
 * it was before the move, and answers with the average over the second half of the steps. For a rare level a step
 * averages several draws: a single one that fails would raise the price by more than the remaining steps could undo.
 */
public final class ArrowHurwiczRun {
    /** How many states are recorded for the history. */
    public static final int CHECKPOINTS = 100;

    /** The paper's d, which it leaves to be tuned; heuristic. */
    private static final double STEP_GAIN = 10;

    /** The paper's e; heuristic. */
    private static final double STEP_DELAY = 200;

    /** The longest move in one step, as a share of {@link #reach()}; heuristic. */
    private static final double MAX_MOVE = 0.1;

    /** The most of a capped move that is made in later steps, in the same unit; heuristic. */
    private static final double MAX_OWED = 0.2;

    /** Samples in each of the two passes that set the scales; heuristic. */
    private static final int PILOT = 100;

    /** The most steps that a running mean remembers; heuristic. */
    private static final double MEMORY = 200;

    /** Steps that a running mean remembers at the start; heuristic. */
    private static final int FIRST_MEMORY = 10;

    /** That memory grows by one in this many steps; heuristic. */
    private static final double STEPS_PER_MEMORY = 10.0;

    /** The most times that a replica looks for the edge of an undefined region; heuristic. */
    private static final int EDGE_SEARCHES = 40;

    /**
     * What every replica is given.
     *
     * @param start in the unit cube
     * @param radius of the part of the cube round the start from which the slopes are scaled
     * @param draws in each step
     */
    record Setup(
            Simulation simulation,
            DesignSpace space,
            Goal goal,
            double[] start,
            double radius,
            int steps,
            int draws,
            boolean convolution,
            Mollifier kernel,
            double width,
            long seed)
            implements Serializable {}

    /**
     * A replica's result. A state is the design and then the multipliers.
     *
     * @param average of the state over the second half of the steps
     * @param widths of each constraint's kernel at the end
     * @param reach the distance in the unit cube over which the problem changes
     */
    record Outcome(double[] average, Matrix path, double[] widths, double reach, long evaluations)
            implements Serializable {}

    private final Setup setup;
    private final Gaussians normals;
    private final NearbyRuns sampler;
    private final List<Quantity> quantities;
    private final List<Multiplier> multipliers;
    private final UndefinedRegion undefined = new UndefinedRegion(EDGE_SEARCHES);

    /** For each quantity, whether its runs at the start all agreed, as they do if the draws do not affect it. */
    private final boolean[] steady;

    private double objectiveSlope;

    /** What the cap has kept back from earlier moves. */
    private double[] owed;

    ArrowHurwiczRun(Setup setup, int index) {
        this.setup = setup;
        this.normals = new Gaussians(setup.seed(), "arrow-hurwicz", index);
        this.sampler = new NearbyRuns(setup, normals, setup.start());
        this.quantities = Quantity.of(setup);
        this.owed = new double[setup.start().length];
        this.steady = new boolean[quantities.size()];
        this.multipliers = IntStream.range(1, quantities.size())
                .mapToObj(s -> new Multiplier(setup, setup.goal().constraints().get(s - 1), quantities.get(s), sampler))
                .toList();
    }

    /** The most model runs that one replica takes. */
    static double mostRuns(Setup setup) {
        int variables = setup.space().size();
        double gradients = setup.goal().statistics().stream()
                .mapToInt(statistic -> !statistic.isProbability() ? 1 : setup.convolution() ? 2 : setup.draws())
                .sum();
        return (setup.steps() + 2.0 * PILOT) * (setup.draws() + gradients * 2 * variables)
                + (double) EDGE_SEARCHES * UndefinedRegion.mostRuns(variables);
    }

    Outcome run() {
        scaleSlopes();
        observeStart();
        double[] sum = new double[setup.space().size() + multipliers.size()];
        List<double[]> path = new ArrayList<>();
        int steps = setup.steps();
        for (int k = 1; k <= steps; k++) {
            step(k);
            double[] design = setup.space().fromUnit(sampler.position());
            double[] state = Vectors.of(
                    sum.length,
                    j -> j < design.length
                            ? design[j]
                            : multipliers.get(j - design.length).value());
            sum = k > steps / 2 ? Vectors.plus(sum, 1.0 / (steps - steps / 2), state) : sum;
            if ((long) k * CHECKPOINTS / steps > path.size()) {
                path.add(state);
            }
        }
        return new Outcome(
                sum,
                Matrix.ofRows(path, sum.length),
                Vectors.of(multipliers.size(), c -> multipliers.get(c).width(steps)),
                reach(),
                sampler.evaluations());
    }

    private void scaleSlopes() {
        int count = 0;
        for (int i = 0; i < PILOT; i++) {
            sampler.moveTo(Vectors.of(setup.start().length, j -> {
                double lower = Math.max(0, setup.start()[j] - setup.radius());
                double upper = Math.min(1, setup.start()[j] + setup.radius());
                return lower + (upper - lower) * Normal.cdf(normals.next());
            }));
            double[] row = sampler.next();
            if (quantities.get(0).defined(row)) {
                objectiveSlope += (Vectors.norm(quantities.get(0).gradient(sampler, row)) - objectiveSlope) / ++count;
            }
            multipliers.forEach(multiplier -> multiplier.observeSlope(row));
        }
        objectiveSlope = objectiveSlope > 0 ? objectiveSlope : 1;
    }

    private void observeStart() {
        sampler.moveTo(setup.start());
        List<double[]> rows = draw(PILOT);
        for (int i = 0; i < rows.size(); i++) {
            for (Multiplier multiplier : multipliers) {
                multiplier.observe(rows.subList(i, i + 1), 1, i + 1);
            }
        }
        for (int s = 0; s < steady.length; s++) {
            double[] values = rows.stream()
                    .mapToDouble(quantities.get(s)::value)
                    .filter(Double::isFinite)
                    .toArray();
            steady[s] = values.length > 1 && Vectors.min(values) == Vectors.max(values);
        }
    }

    /** Makes this many runs, and returns those that count. */
    private List<double[]> draw(int count) {
        List<double[]> rows = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            double[] row = sampler.next();
            if (!sampler.ignores(row)) {
                rows.add(row.clone());
            }
        }
        return rows;
    }

    /**
     * The distance over which the problem changes: the whole cube, or less if a probability goes from 0 to 1 sooner.
     */
    private double reach() {
        return multipliers.stream().mapToDouble(Multiplier::reach).reduce(1, Math::min);
    }

    private void step(int k) {
        List<double[]> rows = draw(setup.draws());
        if (rows.isEmpty()) {
            return;
        }
        if (excludesUndefinedMean(rows)) {
            sampler.moveTo(undefined.avoid(sampler.position()));
            return;
        }
        double rate = STEP_GAIN / (STEP_DELAY + k);
        double reach = reach();
        sampler.recall(rows.get(0));
        double[] pull = Vectors.plus(
                new double[setup.start().length],
                setup.goal().sign(),
                quantities.get(0).gradient(sampler, rows.get(0)));
        for (Multiplier multiplier : multipliers) {
            pull = Vectors.plus(pull, 1, multiplier.pull(rows, k));
        }
        move(Vectors.plus(owed, -rate / objectiveSlope, pull), reach);
        // The paper evaluates this sample again at the new design, which it has just moved: that biases the multiplier.
        for (Multiplier multiplier : multipliers) {
            multiplier.ascend(rows, rate, objectiveSlope / reach);
            multiplier.observe(rows, k, Math.min(MEMORY, FIRST_MEMORY + k / STEPS_PER_MEMORY));
        }
    }

    /**
     * Makes as much of a move as the cap allows, and owes some of the rest, so that the cap does not inflate a price.
     */
    private void move(double[] wanted, double reach) {
        double length = Vectors.norm(wanted);
        if (length > 0 && Double.isFinite(length)) {
            double made = Math.min(length, MAX_MOVE);
            sampler.moveTo(undefined.avoid(Vectors.plus(sampler.position(), reach * made / length, wanted)));
            owed = Vectors.plus(new double[wanted.length], Math.min(length - made, MAX_OWED) / length, wanted);
        }
    }

    /**
     * Cuts off the design if one of its runs leaves a mean undefined. A steady mean is not lost with a run that failed
     * as a whole, which counts against a probability instead.
     */
    private boolean excludesUndefinedMean(List<double[]> rows) {
        for (int s = 0; s < steady.length; s++) {
            Quantity quantity = quantities.get(s);
            for (double[] row : rows) {
                if (!quantity.chance && !quantity.defined(row) && !(steady[s] && losesProbability(row))) {
                    sampler.recall(row);
                    undefined.exclude(sampler, quantity);
                    return true;
                }
            }
        }
        return false;
    }

    private boolean losesProbability(double[] row) {
        return quantities.stream().anyMatch(quantity -> quantity.chance && !quantity.defined(row));
    }
}
