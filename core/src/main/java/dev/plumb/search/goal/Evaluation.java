package dev.plumb.search.goal;

import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Estimate;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * What a search sees of one design.
 *
 * @param figures for each of {@link dev.plumb.problem.Tradeoff#statistics}: an objective as a cost, and a constraint as
 *     an excess that must not be above zero. A probability may be on the scale of its normal quantile, or of its margin
 * @param standardErrors at which the figures' bounds stand
 * @param remoteness above zero if the design is too far from the runs for its figures to be trusted
 * @param scenarios if the figures are the worst of several, those; the worst has kinks where they do not
 */
public record Evaluation(
        double[] design,
        List<Estimate> figures,
        double standardErrors,
        double remoteness,
        double chanceOfRunning,
        List<Evaluation> scenarios)
        implements Serializable {
    public Evaluation(
            double[] design, List<Estimate> figures, double standardErrors, double remoteness, double chanceOfRunning) {
        this(design, figures, standardErrors, remoteness, chanceOfRunning, List.of());
    }

    /** Bounds whose distances differ by less than this share are taken as even. */
    private static final double SYMMETRIC = 1e-6;

    /** Where a value lies in a figure's law: this many standard errors above its estimate, each of this size there. */
    public record Place(double errors, double error) {}

    /** A figure, moved towards its worse side by this many standard errors. */
    public double moved(int statistic, double errors) {
        Estimate figure = figures.get(statistic);
        return errors == 0
                ? figure.estimate()
                : figure.estimate()
                        + Math.abs(errors)
                                / standardErrors
                                * ((errors > 0 ? figure.upper() : figure.lower()) - figure.estimate());
    }

    /** A figure's standard error, as the mean over its two sides. */
    public double error(int statistic) {
        return (moved(statistic, 1) - moved(statistic, -1)) / 2;
    }

    /** This evaluation if each figure had come out worse by some standard errors. */
    public Evaluation shifted(IntToDoubleFunction errors) {
        List<Estimate> shifted = new ArrayList<>(figures.size());
        for (int s = 0; s < figures.size(); s++) {
            Estimate own = figures.get(s);
            double shift = moved(s, errors.applyAsDouble(s)) - own.estimate();
            shifted.add(new Estimate(own.estimate() + shift, own.lower() + shift, own.upper() + shift));
        }
        return new Evaluation(design, shifted, standardErrors, remoteness, chanceOfRunning);
    }

    /** A row for each design. There must be at least one. */
    public static Matrix designs(List<Evaluation> evaluations) {
        return Matrix.ofRows(
                evaluations.stream().map(Evaluation::design).toList(),
                evaluations.get(0).design().length);
    }

    /**
     * Takes a figure as normal in the log of its distance from some origin, which the skew of its bounds tells. */
    public Place place(int statistic, double value) {
        Estimate figure = figures.get(statistic);
        double gap = value - figure.estimate();
        double above = figure.upper() - figure.estimate();
        double below = figure.estimate() - figure.lower();
        if (!(above > 0 && below > 0) || Math.abs(above / below - 1) < SYMMETRIC) {
            double error = error(statistic);
            return new Place(
                    error > 0 ? gap / error : gap >= 0 ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY, error);
        }
        double rate = Math.log(above / below) / standardErrors;
        double fromOrigin = above / (above / below - 1);
        double growth = Math.max(0, 1 + gap / fromOrigin);
        return new Place(Math.log(growth) / rate, fromOrigin * rate * growth);
    }
}
