package dev.plumb.surrogate;

import dev.plumb.emulator.InputSpace;
import dev.plumb.manifold.Ensemble;
import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Statistic;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A fast statistical stand-in for a simulator, learnt from a table of runs. It predicts the distribution of the
 * responses at any design. {@link Fit#learn} makes one. Immutable.
 */
public sealed interface Surrogate extends Serializable permits KernelSurrogate, ResidualSurrogate, EmulatorSurrogate {
    /** A table of more designs than this is long; heuristic. */
    @Internal
    int FEW = 100;

    Estimator estimator();

    /** What was taken as known of the responses. */
    @Internal
    Assumptions assumptions();

    /** The real rows it was learnt from. */
    Runs runs();

    /** The generated samples behind it; none for an emulator. */
    Ensemble ensemble();

    /** Each statistic of the responses at each design. */
    List<Figures> estimate(Matrix designs, List<Statistic> statistics, Fanout fanout);

    /** How the errors in one response's statistics are correlated between designs. */
    Matrix errorCorrelation(String response, Matrix designs);

    /** About this many generated rows, in the table's units: the design variables, then the responses. */
    Matrix generated(int count);

    /** About how long {@link #estimate} takes on one core. */
    double seconds(int designs);

    /** The inputs of a run that it knows: the design variables, and any random inputs that were recorded. */
    @Internal
    default InputSpace inputs() {
        return InputSpace.of(runs().space());
    }

    /** How many measured rows its tails rest on; zero if they follow from distributions that were stated. */
    @Internal
    default int tailRows() {
        return IntStream.range(0, runs().responses().size())
                .map(runs()::independentValues)
                .min()
                .orElse(0);
    }

    /** Whether its errors alone say how far to trust it away from its runs. */
    @Internal
    default boolean extrapolates() {
        return false;
    }

    /** Whether it predicts a response well on a scale of its own, whatever a few large errors do to the plain one. */
    @Internal
    default boolean followsWarped(int response) {
        return false;
    }

    /** This surrogate for a survey round one design, which may be quicker and, far from that design, rougher. */
    @Internal
    default Surrogate focusedOn(double[] design) {
        return this;
    }

    /** The table that it must have been learnt from to give these statistics. */
    @Internal
    default Runs needs(List<Statistic> statistics) {
        return runs().deriving(statistics);
    }

    /**
     * As {@link #figures} for one part of a long table. It may spend fewer draws on each, and give errors only where
     * they are wanted.
     */
    @Internal
    default List<Figures> figuresOfMany(Matrix designs, List<Statistic> statistics, List<Statistic> withError) {
        return figures(designs, statistics, Fanout.LOCAL);
    }

    /**
     * As {@link #estimate}, where statistics may also hold design variables and formulas. The surrogate must have been
     * learnt from {@link Runs#deriving} them.
     */
    default List<Figures> figures(Matrix designs, List<Statistic> statistics, Fanout fanout) {
        return FormulaFigures.of(this, designs, statistics, fanout);
    }
}
