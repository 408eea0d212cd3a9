package dev.plumb.search.gradient;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.Average;
import dev.plumb.probability.MonteCarlo;
import dev.plumb.probability.TailProbability;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.problem.Tolerance;
import dev.plumb.search.DirectSettings;
import dev.plumb.search.SmoothProblem;
import dev.plumb.search.goal.ConstraintChecks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * A goal as a smooth problem with no randomness left: each statistic is an average over fixed samples, and a larger
 * sample contains every smaller one. Means come from Monte Carlo. A probability comes from rays, as the normal quantile
 * of its {@link TailProbability}, on which scale it is nearly linear in the design. Each equality is a pair of
 * inequalities. Each inequality carries a margin for the sampling errors of the search and of the check.
 */
public final class SampleAverageProblem {
    /** Model runs that one ray takes, for judging what a sample will cost before any has been taken; heuristic. */
    private static final int RUNS_PER_RAY = 30;

    /** A normal quantile is clipped this far above zero, which keeps its gradient finite; heuristic. */
    private static final double WIDEST_PROBIT = 6;

    /** And this far below its bound's; heuristic. */
    private static final double PROBIT_SLACK = 3;

    /** The least margin on a normal quantile, which covers the error of the integral along a ray; heuristic. */
    private static final double MIN_PROBIT_MARGIN = 3e-4;

    /** The least probability that an objective resolves; heuristic. */
    private static final double OBJECTIVE_LEVEL = 1e-12;

    /** The least level of a constraint; heuristic. */
    private static final double MIN_LEVEL = 1e-30;

    /** A double holds a bound that is nearer to 1 than this to worse than 1% of the gap. */
    private static final double MIN_GAP_TO_ONE = 1e-14;

    /** The check has up to this many rays for each in the search; heuristic. */
    private static final int CHECK_RAYS_PER_RAY = 20;

    /** The share of a budget that is kept for them; heuristic. */
    private static final double CHECK_SHARE = 0.25;

    /** About how long it takes to draw one input; heuristic. */
    private static final double SECONDS_PER_INPUT = 5e-8;

    private final Simulation simulation;
    private final Goal goal;
    private final int modes;
    private final DirectSettings settings;
    private final Fanout fanout;
    private final double seconds;
    private final int checkRays;

    /** For each statistic, failure probability that the check found and the rays step over. */
    private final double[] missed;

    private double allowed;
    private long evaluations;
    private double objectiveSd;

    /** Thrown in place of an evaluation that the budget cannot pay for. */
    static final class Exhausted extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** For a search on about this many rays, along which at most {@code modes} random inputs are integrated. */
    public SampleAverageProblem(
            Simulation simulation, Goal goal, int modes, int rays, DirectSettings settings, Fanout fanout) {
        goal.constraints().forEach(SampleAverageProblem::requireResolvable);
        this.simulation = simulation;
        this.goal = goal;
        this.modes = modes;
        this.missed = new double[goal.statistics().size()];
        this.settings = settings;
        this.fanout = fanout;
        this.seconds = simulation.secondsPerRun() + SECONDS_PER_INPUT * simulation.inputCount();
        double runsPerRay = (double) RUNS_PER_RAY
                * (double) goal.statistics().stream()
                        .filter(Statistic::isProbability)
                        .count();
        this.checkRays = (int) Math.min(
                Math.min(settings.check(), (double) CHECK_RAYS_PER_RAY * rays),
                CHECK_SHARE * settings.searchBudget() / runsPerRay);
        this.allowed = settings.searchBudget() - Tolerance.probes(goal) - runsPerRay * checkRays;
    }

    /** Whether rays can tell a constraint's level from 0 and from 1. */
    public static boolean isResolvable(Constraint constraint) {
        return !constraint.statistic().isProbability()
                || isVacuous(constraint)
                || (constraint.bound() >= MIN_LEVEL && 1 - constraint.bound() >= MIN_GAP_TO_ONE);
    }

    private static void requireResolvable(Constraint constraint) {
        if (!isResolvable(constraint)) {
            throw new InputException("rays cannot resolve the level in " + Text.quote(constraint.text())
                    + "; a probability's bound must be at least " + Text.number(MIN_LEVEL) + ", and at least "
                    + Text.number(MIN_GAP_TO_ONE) + " below 1");
        }
    }

    /** Whether every probability meets it. */
    private static boolean isVacuous(Constraint constraint) {
        return constraint.violation(0) == 0 && constraint.violation(1) == 0;
    }

    public long evaluations() {
        return evaluations;
    }

    /** Rays in the check of each probability. */
    public int checkRays() {
        return checkRays;
    }

    /** About how long one run takes, with its draws. */
    double seconds() {
        return seconds;
    }

    /** Model runs that may still be made. */
    double runsLeft() {
        return allowed - (double) evaluations;
    }

    /** Ends the search, and frees the runs that were kept for the check. */
    void release() {
        allowed = settings.searchBudget() - Tolerance.probes(goal);
    }

    /** Counts runs that were made elsewhere. */
    private void charge(long runs) {
        evaluations += runs;
    }

    /** The standard deviation of one sample of the objective, at the last design where it was finite. */
    double objectiveSd() {
        return objectiveSd;
    }

    /** The goal's objective for a value of this problem's. */
    double shown(double objective) {
        return goal.objective().isProbability() ? Normal.cdf(goal.sign() * objective) : goal.sign() * objective;
    }

    /** Whether the objective is a probability that is as bad as it can be, so that its gradient shows no way out. */
    boolean saturated(double objective) {
        return goal.objective().isProbability() && objective > WIDEST_PROBIT - 1;
    }

    /** Whether one of the problem's constraints stands for an inequality of the goal. */
    boolean isInequality(int row) {
        return !goal.constraints().stream()
                .flatMap(one -> one.isEquality() ? Stream.of(one, one) : Stream.of(one))
                .toList()
                .get(row)
                .isEquality();
    }

    /** The margins are those of the first design at which it is finite, so that its gradients are exact. */
    SmoothProblem withSamples(int samples) {
        double[] margins = Vectors.filled(goal.constraints().size(), Double.NaN);
        return (design, gradients) -> point(design, gradients, samples, margins);
    }

    private SmoothProblem.Point point(double[] design, boolean gradients, int samples, double[] margins) {
        Term cost = term(0, design, gradients, samples);
        objectiveSd = Double.isFinite(cost.value()) ? cost.sd() : objectiveSd;
        List<double[]> rows = new ArrayList<>(List.of(cost.row(goal.sign(), 0)));
        double[] used = margins.clone();
        for (int c = 0; c < used.length; c++) {
            Constraint constraint = goal.constraints().get(c);
            Term term = term(1 + c, design, gradients, samples);
            used[c] = Double.isNaN(used[c]) ? margin(constraint, term.sd(), samples) : used[c];
            rows.add(term.row(constraint.relation().sign(), used[c]));
            if (constraint.isEquality()) {
                rows.add(term.row(-1, 0));
            }
        }
        Matrix all = Matrix.ofRows(rows, rows.get(0).length);
        SmoothProblem.Point point = new SmoothProblem.Point(all.column(0), all.columnRange(1, all.columns()));
        if (point.finite()) {
            System.arraycopy(used, 0, margins, 0, used.length);
        }
        return point;
    }

    /** Room for the check's own interval, and for the gap between its estimate and the search's. */
    private double margin(Constraint constraint, double sd, int samples) {
        if (constraint.isEquality()) {
            return 0;
        }
        boolean probability = constraint.statistic().isProbability();
        double check = sd / Math.sqrt(probability ? Math.max(samples, checkRays) : settings.check());
        double margin =
                ConstraintChecks.margin(settings.confidence()) * (check + Math.hypot(check, sd / Math.sqrt(samples)));
        return probability ? Vectors.clamp(margin, MIN_PROBIT_MARGIN, 1) : margin;
    }

    /** A statistic less its bound, with the standard deviation of one sample. */
    private record Term(double value, double[] gradient, double sd) {
        double[] row(int sign, double margin) {
            return Vectors.of(1 + gradient.length, k -> k == 0 ? sign * value + margin : sign * gradient[k - 1]);
        }
    }

    /** The objective for index 0, and after that each constraint. */
    private Term term(int index, double[] design, boolean gradient, int samples) {
        Statistic statistic = goal.statistics().get(index);
        if (!statistic.isProbability()) {
            Average mean = mean(statistic.name(), design, gradient, samples);
            double bound = index == 0 ? 0 : goal.constraints().get(index - 1).bound();
            return new Term(
                    mean.value() - bound,
                    mean.gradient(),
                    Math.sqrt(mean.moments().variance()));
        }
        if (index > 0 && isVacuous(goal.constraints().get(index - 1))) {
            return new Term(-goal.worseSides()[index], new double[gradient ? design.length : 0], 0);
        }
        TailProbability tail = tail(index);
        Average average = rays(tail, design, gradient, samples, settings.seed());
        if (average.moments().count() < samples) {
            throw new Exhausted();
        }
        double bound = Normal.probit(tail.level() - missed[index]);
        double z = Vectors.clamp(Normal.probit(average.value()), bound - PROBIT_SLACK, WIDEST_PROBIT);
        int sign = tail.happens() ? 1 : -1;
        return new Term(
                sign * (index == 0 ? z : z - bound),
                Arrays.stream(average.gradient())
                        .map(slope -> sign * slope / Normal.density(z))
                        .toArray(),
                Math.sqrt(average.moments().variance()) / Normal.density(z));
    }

    /** The side of a probability that is small: at a constraint's bound, or where an objective is good. */
    TailProbability tail(int index) {
        double bound = index == 0 ? 0 : goal.constraints().get(index - 1).bound();
        return new TailProbability(
                simulation,
                goal.statistics().get(index).event(),
                index == 0 ? !goal.maximize() : bound < 0.5,
                goal.worseSides()[index],
                index == 0 ? OBJECTIVE_LEVEL : Math.max(MIN_LEVEL, Math.min(bound, 1 - bound)),
                modes);
    }

    /** Has fewer samples than were asked for if the budget runs out. */
    Average rays(TailProbability tail, double[] design, boolean gradient, int samples, long seed) {
        Average average = tail.estimate(
                design, gradient, samples, seed, runsLeft(), fanout.forWork(seconds * RUNS_PER_RAY * samples));
        evaluations += average.evaluations();
        return average;
    }

    private Average mean(String name, double[] design, boolean gradient, int samples) {
        int count = simulation.varies(name) ? samples : 1;
        double runs = (double) count * (1 + (!gradient ? 0 : simulation.model().hasGradient() ? 1 : 2 * design.length));
        if (runs > runsLeft()) {
            throw new Exhausted();
        }
        Average average = Average.ofColumn(
                simulation,
                simulation.column(name),
                design,
                gradient,
                count,
                settings.seed(),
                fanout.forWork(runs * seconds));
        evaluations += average.evaluations();
        return average;
    }

    /**
     * Lowers each level that fresh runs show to be broken, although the rays said that it held, by what the rays
     * missed. False if there is none, or if that leaves no room.
     */
    boolean allowForMissed(MonteCarlo.Row measured) {
        boolean any = false;
        for (int s = 1; s < missed.length; s++) {
            Constraint constraint = goal.constraints().get(s - 1);
            Estimate value = measured.measured().get(s).value();
            if (constraint.statistic().isProbability()
                    && !constraint.isEquality()
                    && tail(s).happens() == (constraint.relation().sign() > 0)
                    && ConstraintChecks.refuted(constraint, value, 0)) {
                double total = missed[s] + constraint.violation(value.estimate()) + (value.upper() - value.lower());
                any |= total < tail(s).level();
                missed[s] = total < tail(s).level() ? total : missed[s];
            }
        }
        return any;
    }

    void warnOfRareLevels(Journal journal) {
        new RayCheck(this, simulation, goal, settings).warnOfRareLevels(journal);
    }

    /** Plain Monte Carlo at a design, then fresh rays for each probability that it does not settle. */
    MonteCarlo.Row measure(double[] design, int attempt, Journal journal) {
        MonteCarlo.Row plain = settings.measure(simulation, goal, design, attempt, fanout, journal);
        return new RayCheck(this, simulation, goal, settings).sharpen(plain, design, attempt, journal);
    }

    /** Whether there are runs left for another {@link #measure}; if so, they are counted. */
    boolean payForAnotherCheck() {
        boolean affordable = runsLeft() >= settings.check();
        charge(affordable ? settings.check() : 0);
        return affordable;
    }

    /** The verdicts on what {@link #measure} found. */
    Optimum judge(double[] design, MonteCarlo.Row measured, Journal journal) {
        charge(Tolerance.probes(goal));
        return ConstraintChecks.checked(
                simulation, design, goal, measured, Tolerance.probed(simulation, goal), settings.confidence(), journal);
    }
}
