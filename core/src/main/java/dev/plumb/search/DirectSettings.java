package dev.plumb.search;

import dev.plumb.experiment.SpaceFillingPlan;
import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.probability.MonteCarlo;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Simulation;
import dev.plumb.search.goal.ConstraintChecks;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Settings shared by the three solvers that follow the model's gradients: {@link SampleAverageSolver},
 * {@link SphericalRadialSolver} and {@link ArrowHurwiczSolver}. They say how many runs a solver may make, and how its
 * answer is checked.
 *
 * @param check fresh runs of plain Monte Carlo at the answer
 * @param confidence of the margin that each inequality gets for the search's sampling error
 * @param budget the most model runs in all
 */
public record DirectSettings(int check, double confidence, long budget, long seed) {
    /** No budget, and a million runs for the check; heuristic. */
    public static final DirectSettings DEFAULT =
            new DirectSettings(1_000_000, SearchSettings.DEFAULT_CONFIDENCE, Long.MAX_VALUE, 1);

    @Internal
    public static final String OUT_OF_BUDGET = "the budget ran out before the search converged";

    /** Designs in the rough scan that picks a start; heuristic. */
    private static final int SCAN_DESIGNS = 256;

    /** Runs at each of them; heuristic. */
    private static final int SCAN_DRAWS = 100;

    /** Beyond the check, a budget must be this many times the cost of the scan; heuristic. */
    private static final long MIN_SCANS = 4L;

    /** About how long the work round one run takes; heuristic. */
    private static final double OVERHEAD_SECONDS = 1e-7;

    public DirectSettings {
        InputException.require(check >= 2, "check", "at least 2", check);
        InputException.require(
                budget >= (long) check + MIN_SCANS * SCAN_DESIGNS * SCAN_DRAWS,
                "budget",
                "at least " + (check + MIN_SCANS * SCAN_DESIGNS * SCAN_DRAWS)
                        + " for this method (learn and cross-entropy need fewer runs)",
                (double) budget);
        ConstraintChecks.margin(confidence);
    }

    /** Runs that the search itself may take. */
    @Internal
    public double searchBudget() {
        return (double) budget - check - SCAN_DESIGNS * SCAN_DRAWS;
    }

    private static boolean started(DesignSpace space) {
        return Arrays.stream(space.free())
                .anyMatch(k -> !Double.isNaN(space.get(k).start()));
    }

    /** Runs that the start and one check take. */
    @Internal
    public long overhead(Simulation simulation) {
        return (simulation.isRandom() ? check : 1)
                + (started(simulation.space()) ? 0 : (long) SCAN_DESIGNS * (simulation.isRandom() ? SCAN_DRAWS : 1));
    }

    /** The variables' own starts or, if none has one, the best of a rough look at the whole space. */
    @Internal
    public double[] start(Simulation simulation, DesignSpace space, Goal goal, Fanout fanout) {
        if (started(simulation.space())) {
            return space.start();
        }
        Matrix designs = SpaceFillingPlan.SOBOL.designs(space, SCAN_DESIGNS, seed);
        List<MonteCarlo.Row> rows = MonteCarlo.of(simulation, goal, SCAN_DRAWS, RandomStreams.derive(seed, "start", 0))
                .at(designs, fanout.forWork(simulation.secondsPerRun() * SCAN_DESIGNS * SCAN_DRAWS));
        return designs.row(
                Rank.order(IntStream.range(0, SCAN_DESIGNS)
                        .mapToObj(i -> ConstraintChecks.rank(
                                goal,
                                ConstraintChecks.byEstimate(
                                        designs.row(i), goal, rows.get(i).estimates(), constraint -> 0, confidence)))
                        .toList())[0]);
    }

    /** Fresh runs at a design; each attempt has its own. */
    @Internal
    public Optimum verify(
            Simulation simulation,
            Goal goal,
            double[] design,
            int attempt,
            ToDoubleFunction<Constraint> tolerance,
            Fanout fanout,
            Journal journal) {
        return ConstraintChecks.checked(
                simulation,
                design,
                goal,
                measure(simulation, goal, design, attempt, fanout, journal),
                tolerance,
                confidence,
                journal);
    }

    /** The runs of {@link #verify}, not yet judged. */
    @Internal
    public MonteCarlo.Row measure(
            Simulation simulation, Goal goal, double[] design, int attempt, Fanout fanout, Journal journal) {
        MonteCarlo fresh = MonteCarlo.of(simulation, goal, check, RandomStreams.derive(seed, "check", attempt));
        return journal.time(
                "check",
                () -> fresh.at(
                                Matrix.ofRow(design),
                                fanout.forWork((simulation.secondsPerRun() + OVERHEAD_SECONDS) * check))
                        .get(0));
    }
}
