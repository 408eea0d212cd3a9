package dev.plumb.search;

import dev.plumb.acquisition.Acquisition;
import dev.plumb.acquisition.DiverseBatch;
import dev.plumb.acquisition.ExpectedImprovement;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.surrogate.Figures;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The designs that might yet beat the recommended one, given the surrogate's error, and so are worth running next. They
 * are listed most promising first, and spread apart. A design's promise is its expected improvement on the recommended
 * design (see {@link ExpectedImprovement}), times its chances of being feasible and of running. A design that is likely
 * to fail where others are not has none.
 *
 * @param survey the recommended design first, then the contenders
 * @param promise of each; if nothing is known to be feasible, the chance of being so and of running
 */
public record Contenders(Survey survey, double[] promise, double[] chanceFeasible) {
    /** The most contenders, unless more suggestions are asked for; heuristic. */
    private static final int COUNT = 80;

    /** Random designs tried round the recommended one; heuristic. */
    private static final int CLOUD = 240;

    /** The standard deviation of the widest cloud, as a share of each range; heuristic. */
    private static final double WIDEST_CLOUD = 0.16;

    /** How many widths of cloud there are, each half the last; heuristic. */
    private static final int CLOUD_SIZES = 5;

    /** How far apart contenders are kept, as a share of the runs' typical spacing; heuristic. */
    private static final double SEPARATION = 0.3;

    static Contenders find(
            Surveyor surveyor, DesignSpace space, Survey grid, Survey best, int suggestions, long seed, Fanout fanout) {
        // A grid is too coarse to show the designs close to the best one, so clouds of several sizes are added.
        double[] centre = space.toUnit(best.designs().row(0));
        Gaussians random = new Gaussians(seed, "contenders", 0);
        List<double[]> cloud = IntStream.range(0, CLOUD)
                .mapToObj(i -> space.fromUnit(Vectors.plus(
                        centre, Math.scalb(WIDEST_CLOUD, -(i % CLOUD_SIZES)), random.vector(centre.length))))
                .toList();
        List<Survey> surveys = List.of(surveyor.surveyFew(Matrix.ofRows(cloud, space.size()), fanout), grid);
        double[] score = surveys.stream()
                .flatMapToDouble(survey -> Arrays.stream(promise(surveyor, survey, best)))
                .toArray();
        Matrix designs = Matrix.stack(surveys.stream().map(Survey::designs).toList());
        Matrix units = Matrix.ofRows(
                IntStream.range(0, designs.rows())
                        .mapToObj(i -> space.toUnit(designs.row(i)))
                        .toList(),
                space.size());
        double apart =
                SEPARATION * Math.pow(surveyor.surrogate().runs().size(), -1.0 / Math.max(1, space.free().length));
        List<double[]> picked = new ArrayList<>(List.of(best.designs().row(0)));
        Arrays.stream(DiverseBatch.pick(units, score, apart, Math.max(COUNT, suggestions)))
                .forEach(i -> picked.add(surveyor.placed(designs.row(i))));
        return of(surveyor, Matrix.ofRows(picked, space.size()), best, fanout);
    }

    /** Of these designs, the recommended one first. */
    static Contenders of(Surveyor surveyor, Matrix designs, Survey best, Fanout fanout) {
        Survey survey = surveyor.surveyFew(designs, fanout);
        return new Contenders(survey, promise(surveyor, survey, best), surveyor.chanceFeasible(survey));
    }

    private static double[] promise(Surveyor surveyor, Survey survey, Survey best) {
        Figures objective = survey.figures().get(0);
        double[] feasible = surveyor.chanceFeasible(survey);
        int sign = surveyor.goal().sign();
        Acquisition improvement =
                new ExpectedImprovement(sign * best.figures().get(0).value()[0]);
        return Vectors.of(survey.designs().rows(), i -> {
            double running = survey.chanceOfRunning()[i];
            double chance = surveyor.ranking().limits().worthRunning(running) ? running * feasible[i] : 0;
            if (!best.feasible(0)) {
                return chance;
            }
            double error = (objective.bound(i, 1) - objective.bound(i, -1)) / 2;
            return chance * improvement.score(sign * objective.value()[i], error);
        });
    }

    /** Up to this many rows of the survey to run next; the recommended design itself if nothing else has promise. */
    public int[] next(int count) {
        return promise.length == 1
                ? new int[] {0}
                : IntStream.range(1, Math.min(promise.length, count + 1)).toArray();
    }
}
