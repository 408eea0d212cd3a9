package dev.plumb.search.emulated;

import dev.plumb.emulator.EmulatedFigures;
import dev.plumb.emulator.Emulator;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Statistic;
import dev.plumb.search.ConstraintChecks;
import dev.plumb.search.SearchSettings;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Refines the best design on many draws, and measures any design on fresh ones. */
public record EmulatedAnswer(OptimisticAcquisition steering, Goal goal, SearchSettings settings, Fanout fanout) {
    /** Draws for each tail in the last search; heuristic. */
    private static final int DRAWS = 8192;

    /** Draws in each block of a measurement, and the blocks; heuristic. */
    private static final int BLOCK_DRAWS = 4096;

    private static final int BLOCKS = 16;

    /** Steps of the last descent; heuristic. */
    private static final int ITERATIONS = 12;

    /** The most searches; heuristic. */
    private static final int ATTEMPTS = 5;

    /**
     * Each aims this share inside the chance that a constraint allows, and a design within a few times that is good
     * enough; heuristic.
     */
    private static final double ROOM = 0.004;

    private static final double SLACK = 5 * ROOM;

    /** The measured draws correct the search's chance by at most this factor; heuristic. */
    private static final double MAX_CORRECTION = 1.5;

    /** Draws are chosen again if the design has moved this far in the unit cube; heuristic. */
    private static final double MOVED = 0.03;

    /**
     * The best design, with its figures. Each search corrects its chances by what the more numerous draws of the last
     * measurement showed.
     */
    public Optimum find() {
        double margin = ConstraintChecks.margin(settings.confidence());
        DesignSpace space = steering.space();
        double[] design = steering.sweptAnswer();
        double[] focus = design;
        EmulatedGoal emulated = on(focus);
        double[] factors = Vectors.of(emulated.size(), s -> EmulatedGoal.isChanceConstraint(goal, s) ? 1 - ROOM : 0);
        Optional<Optimum> best = Optional.empty();
        for (int attempt = 0; ; attempt++) {
            DesignSearch.Found found =
                    steering.search().improve(emulated.tightened(factors), Stance.cautious(margin), design, ITERATIONS);
            design = found.design();
            List<Estimate> judged = figures(steering.emulator(), design, margin);
            Optimum optimum = verdicts(steering.emulator(), design, judged);
            best = optimum.feasible() ? Optional.of(optimum) : best;
            double[] corrections = corrections(emulated.tightened(factors), design, judged, margin);
            boolean moved = Vectors.norm(Vectors.plus(space.toUnit(design), -1, space.toUnit(focus))) > MOVED;
            if (!found.feasible()
                    || attempt == ATTEMPTS - 1
                    || (optimum.feasible() && (attempt > 0 || Vectors.max(corrections) < 1 + SLACK))) {
                return best.orElse(optimum);
            }
            double[] before = factors;
            factors = Vectors.of(
                    before.length,
                    s -> EmulatedGoal.isChanceConstraint(goal, s)
                            ? before[s] * corrections[s]
                            : before[s]
                                    + (s == 0
                                            ? 0
                                            : 2 * shortfall(goal.constraints().get(s - 1), judged.get(s))));
            focus = moved ? design : focus;
            emulated = moved ? on(focus) : emulated;
        }
    }

    /** By how much the worse end of an interval misses an inequality. */
    private static double shortfall(Constraint constraint, Estimate figure) {
        return constraint.isEquality()
                ? 0
                : constraint.violation(constraint.relation().sign() > 0 ? figure.upper() : figure.lower());
    }

    private EmulatedGoal on(double[] design) {
        return EmulatedGoal.at(
                design,
                steering.emulator(),
                steering.failures(),
                goal,
                DRAWS,
                RandomStreams.derive(settings.seed(), "answer", 0));
    }

    /**
     * For each bound on a probability that holds the design back, the chance that it allows over the chance that was
     * measured; otherwise 1.
     */
    private double[] corrections(EmulatedGoal emulated, double[] design, List<Estimate> judged, double margin) {
        return Vectors.of(judged.size(), s -> {
            if (!EmulatedGoal.isChanceConstraint(goal, s)) {
                return 1;
            }
            double allowed = EmulatedGoal.level(goal, s, goal.statistics().get(s));
            double measured = goal.worseSides()[s] > 0
                    ? judged.get(s).upper()
                    : 1 - judged.get(s).lower();
            double ratio = allowed < 0.5 ? allowed / measured : (1 - measured) / (1 - allowed);
            boolean active = emulated.at(s, design, margin).upper()
                    > -ROOM * ROOM * steering.search().scale(s);
            return ratio < 1 || active ? Vectors.clamp((1 - ROOM) * ratio, 1 / MAX_CORRECTION, MAX_CORRECTION) : 1;
        });
    }

    /** A design's figures on an emulator. A constraint is satisfied only if it is met. */
    public Optimum measure(Emulator emulator, double[] design) {
        return verdicts(emulator, design, figures(emulator, design, ConstraintChecks.margin(settings.confidence())));
    }

    /** The judged figures have their bounds at the confidence that was asked for. */
    private Optimum verdicts(Emulator emulator, double[] design, List<Estimate> judged) {
        List<Estimate> shown = figures(emulator, design, Normal.Z95);
        return new Optimum(
                design,
                shown.get(0),
                IntStream.range(1, shown.size())
                        .mapToObj(s -> {
                            Constraint constraint = goal.constraints().get(s - 1);
                            Estimate figure = judged.get(s);
                            double tolerance = steering.search().tolerance(s);
                            boolean met = constraint.violation(
                                            constraint.isEquality()
                                                    ? figure.estimate()
                                                    : constraint.relation().sign() > 0
                                                            ? figure.upper()
                                                            : figure.lower())
                                    <= tolerance;
                            return new Optimum.Verdict(
                                    constraint,
                                    shown.get(s),
                                    met,
                                    met
                                            ? Optimum.Status.MET
                                            : ConstraintChecks.refuted(constraint, shown.get(s), tolerance)
                                                    ? Optimum.Status.VIOLATED
                                                    : Optimum.Status.UNDECIDED);
                        })
                        .toList());
    }

    private List<Estimate> figures(Emulator emulator, double[] design, double standardErrors) {
        int[] sides = goal.worseSides();
        return IntStream.range(0, sides.length)
                .mapToObj(s -> {
                    Statistic statistic = goal.statistics().get(s);
                    List<Statistic> parts = statistic.parts();
                    int[] own = new int[parts.size()];
                    Arrays.fill(own, sides[s]);
                    List<Estimate> found = new EmulatedFigures(
                                    emulator,
                                    steering.failures(),
                                    parts,
                                    own,
                                    BLOCK_DRAWS,
                                    BLOCKS,
                                    standardErrors,
                                    RandomStreams.derive(settings.seed(), "measure", s))
                            .at(design, fanout);
                    return statistic.combine(
                            part -> EmulatedFigures.ofEvent(part, sides[s], found.get(parts.indexOf(part))));
                })
                .toList();
    }
}
