package dev.plumb.gp.regression;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Looks for the crease that would add most to a process's likelihood. With the rest held, that gain has a closed form
 * (M. E. Tipping and A. C. Faul, "Fast marginal likelihood maximisation for sparse Bayesian models", AISTATS 2003), so
 * thousands of planes can be tried: across each input and each pair, and then turned towards further inputs.
 */
final class CreaseSearch {
    /** The strongest inputs across which planes are tried, singly and in pairs; heuristic. */
    private static final int SINGLE_INPUTS = 12;

    private static final int PAIRED_INPUTS = 4;

    /** Planes tried along one input, and angles and planes for a pair; heuristic. */
    private static final int SINGLE_OFFSETS = 14;

    private static final int ANGLES = 8;
    private static final int PAIR_OFFSETS = 7;

    /** Rounds in which the best plane is refined, the planes tried in each, and the first and last step; heuristic. */
    private static final int ROUNDS = 10;

    private static final int TRIALS = 24;
    private static final double FIRST_STEP = 0.3;
    private static final double LAST_STEP = 0.01;

    /** A tip is first tried at the mean of up to this many rows; heuristic. */
    private static final int TIP_ROWS = 16;

    /** Rows that each side of a plane must hold; heuristic. */
    private static final int MIN_SIDE = 4;

    /**
     * A jump's ramp reaches this far over the number of rows, for each parameter of its plane: about one row;
     * heuristic.
     */
    private static final double RAMP = 2.5;

    /** A crease at its best size, and its gain in nats less its prior cost. */
    record Found(Crease crease, double gain) {}

    private final Matrix points;
    private final double[] targets;
    private final UnaryOperator<Matrix> whitening;
    private final double[] whiteTargets;
    private final int[] inputs;
    private final Gaussians random = new Gaussians(0, "creases", 0);

    /** For a process whose covariance matrix has this factor. The inputs are those that matter, the strongest first. */
    CreaseSearch(TrainingData data, RowCovariance factor, int[] inputs) {
        this.points = data.inputs();
        this.targets = data.targets();
        this.whitening = factor.whitening();
        this.whiteTargets = whitening.apply(Matrix.ofColumn(data.targets())).data();
        this.inputs = Arrays.copyOf(inputs, Math.min(inputs.length, SINGLE_INPUTS));
    }

    /** The best kink, jump or cone. */
    Found best() {
        Found kink = refine(best(grid(false)).crease(), FIRST_STEP, true);
        Found jump = refine(best(grid(true)).crease(), FIRST_STEP, true);
        Found plane = jump.gain() > kink.gain() ? jump : kink;
        if (inputs.length < 2) {
            return plane;
        }
        Found cone = refine(refine(best(cones()).crease(), FIRST_STEP, false).crease(), FIRST_STEP / 2, false);
        return cone.gain() > plane.gain() ? cone : plane;
    }

    /** Round cones in the strongest inputs, with tips amid the lowest and the highest few rows. */
    private List<Crease> cones() {
        int[] order = Vectors.order(targets);
        List<Crease> cones = new ArrayList<>();
        for (int count = 2; count <= inputs.length; count++) {
            double[] weights = new double[points.columns()];
            for (int k = 0; k < count; k++) {
                weights[inputs[k]] = 1 / Math.sqrt(count);
            }
            for (int rows = 1; rows <= Math.min(TIP_ROWS, order.length); rows *= 2) {
                for (int from : new int[] {0, order.length - rows}) {
                    cones.add(new Crease(
                            weights,
                            0,
                            0,
                            1,
                            points.pickRows(Arrays.copyOfRange(order, from, from + rows))
                                    .columnMeans()));
                }
            }
        }
        return cones;
    }

    /** The best crease close to one that the process no longer holds. */
    Found near(Crease crease) {
        return refine(crease, FIRST_STEP / 4, false);
    }

    private List<Crease> grid(boolean jump) {
        List<Crease> planes = new ArrayList<>();
        for (int a = 0; a < inputs.length; a++) {
            int first = inputs[a];
            addPlanes(Vectors.of(points.columns(), k -> k == first ? 1 : 0), SINGLE_OFFSETS, jump, planes);
            for (int b = 0; b < a && a < PAIRED_INPUTS; b++) {
                int second = inputs[b];
                for (int turn = 0; turn < ANGLES; turn++) {
                    double angle = Math.PI * (turn + 0.5) / ANGLES;
                    addPlanes(
                            Vectors.of(
                                    points.columns(),
                                    k -> k == first ? Math.cos(angle) : k == second ? Math.sin(angle) : 0),
                            PAIR_OFFSETS,
                            jump,
                            planes);
                }
            }
        }
        return planes;
    }

    private void addPlanes(double[] direction, int count, boolean jump, List<Crease> planes) {
        double[] along = points.times(direction);
        for (int k = 1; k <= count; k++) {
            planes.add(plane(direction, Vectors.quantile(along, k / (count + 1.0)), jump));
        }
    }

    private Crease plane(double[] direction, double offset, boolean jump) {
        double length = Vectors.norm(direction);
        long parameters = 1 + Arrays.stream(direction).filter(part -> part != 0).count();
        return Crease.plane(
                Vectors.of(direction.length, k -> direction[k] / length),
                offset / length,
                jump ? RAMP * (double) parameters / points.rows() : 0,
                1);
    }

    private Found refine(Crease start, double firstStep, boolean widening) {
        Found best = best(List.of(start));
        for (int round = 0; round < ROUNDS; round++) {
            Crease centre = best.crease();
            double step = firstStep * Math.pow(LAST_STEP / FIRST_STEP, round / (ROUNDS - 1.0));
            List<Crease> trials = new ArrayList<>(List.of(centre));
            for (int t = 0; t < TRIALS; t++) {
                trials.add(centre.moved(step, random));
            }
            for (int input : widening ? inputs : new int[0]) {
                // An input that the plane has is taken out, and one that it lacks is put in.
                double part = centre.direction()[input] == 0
                        ? Math.copySign(FIRST_STEP * (0.5 + Math.abs(random.next())), round % 2 - 0.5)
                        : 0;
                if (part != 0 || centre.inputs().length > 1) {
                    trials.add(plane(
                            Vectors.of(points.columns(), k -> k == input ? part : centre.direction()[k]),
                            centre.offset(),
                            centre.width() > 0));
                }
            }
            best = best(trials);
        }
        return best;
    }

    private Found best(List<Crease> creases) {
        Matrix white = whitening.apply(Matrix.ofColumns(
                creases.stream().map(crease -> crease.shape(points)).toList(), points.rows()));
        double[] information = white.squaredLengths();
        double[] pull = white.transposeTimes(whiteTargets);
        double[] gains = Vectors.of(pull.length, c -> {
            double squared = Math.max(1, pull[c] * pull[c] / information[c]);
            return (creases.get(c).cone() || splits(creases.get(c))) && Double.isFinite(squared)
                    ? (squared - 1 - Math.log(squared)) / 2 - Priors.ofCrease(creases.get(c))
                    : Double.NEGATIVE_INFINITY;
        });
        int top = Vectors.argMin(Vectors.of(gains.length, c -> -gains[c]));
        return new Found(creases.get(top).withSize(Math.abs(pull[top] / information[top])), gains[top]);
    }

    private boolean splits(Crease crease) {
        int above = 0;
        for (double along : points.times(crease.direction())) {
            above += along > crease.offset() ? 1 : 0;
        }
        return Math.min(above, points.rows() - above) >= MIN_SIDE;
    }
}
