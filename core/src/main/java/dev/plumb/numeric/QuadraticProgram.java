package dev.plumb.numeric;

import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Minimises x'Px / 2 + q.x subject to A x >= b, for small dense problems, by a primal-dual interior-point method.
 * Hipparchus's ADMM solver does not reach the accuracy that the last steps of a descent need.
 *
 * <p>See J. Nocedal and S. J. Wright, Numerical Optimization, 2nd edition, Springer, 2006, section 16.6. There is no
 * predictor step: the length of the last step sets the centring. Each Newton step carries a proximal term on the
 * multipliers, which keeps its system well conditioned near the solution without moving the solution.
 *
 * @param multipliers of the rows of A
 * @param converged whether the optimality conditions hold; if not, the solution is only the last iterate
 */
public record QuadraticProgram(double[] solution, double[] multipliers, boolean converged) {
    /** The most iterations; heuristic. */
    private static final int MAX_ITERATIONS = 80;

    /** The solve ends when the mean of slack times multiplier is below this; heuristic. */
    private static final double GAP = 1e-15;

    /** A step longer than this share of the full one counts as long; heuristic. */
    private static final double LONG_STEP = 0.9;

    /** After a long step, the next aims for this share of the gap; heuristic. */
    private static final double BOLD_CENTRING = 0.05;

    /** After a short step, the next aims for this share of the gap; heuristic. */
    private static final double CAUTIOUS_CENTRING = 0.3;

    /** A step goes at most this share of the way to where a slack or multiplier would be zero; heuristic. */
    private static final double TO_BOUNDARY = 0.99;

    /** Avoids a division by zero when nothing limits the step. */
    private static final double MIN_DIVISOR = 1e-9;

    /** The weight of the proximal term, over the largest entry of P; about the root of a double's precision. */
    private static final double PROXIMAL = 1e-8;

    /** The relative error in the optimality conditions that counts as converged; heuristic. */
    private static final double RESIDUAL = 1e-6;

    /** P must be positive semi-definite, and the constraints must bound x. */
    public static QuadraticProgram solve(Matrix p, double[] q, Matrix a, double[] b) {
        int m = b.length;
        double[] x = new double[q.length];
        double[] slack = Vectors.of(m, i -> Math.max(1, -b[i]));
        double[] dual = Vectors.filled(m, Math.max(1, Vectors.norm(q)));
        double length = 0;
        // A row that only bounds one unknown adds to the diagonal alone.
        int[] bounded = IntStream.range(0, m).map(i -> onlyUnknown(a.row(i))).toArray();
        int[] general = IntStream.range(0, m).filter(i -> bounded[i] < 0).toArray();
        Matrix dense = a.pickRows(general);
        double proximal = PROXIMAL / Math.max(1, Vectors.max(p.data()));
        for (int iteration = 0; iteration < MAX_ITERATIONS && Vectors.dot(slack, dual) > GAP * m; iteration++) {
            double[] s = slack;
            double[] y = dual;
            double target = (length > LONG_STEP ? BOLD_CENTRING : CAUTIOUS_CENTRING) * Vectors.dot(s, y) / m;
            double[] shortfall = Vectors.plus(Vectors.of(m, i -> b[i] + target / y[i]), -1, a.times(x));
            double[] weights = Vectors.of(m, i -> 1 / (s[i] / y[i] + proximal));
            Matrix system = dense.transposeTimes(
                    Matrix.of(general.length, q.length, (i, k) -> dense.get(i, k) * weights[general[i]]));
            for (int i = 0; i < m; i++) {
                int k = bounded[i];
                if (k >= 0) {
                    system.add(k, k, a.get(i, k) * a.get(i, k) * weights[i]);
                }
            }
            system.addScaled(1, p);
            Optional<Cholesky> factor = Cholesky.of(system);
            if (factor.isEmpty()) {
                break;
            }
            double[] pull = a.transposeTimes(Vectors.of(m, i -> y[i] + weights[i] * shortfall[i]));
            double[] move = factor.get().solve(Vectors.plus(pull, -1, Vectors.plus(q, 1, p.times(x))));
            double[] rise = a.times(move);
            double[] dualMove = Vectors.of(m, i -> weights[i] * (shortfall[i] - rise[i]));
            double[] slackMove = Vectors.of(m, i -> (target - s[i] * dualMove[i]) / y[i] - s[i]);
            length = Math.min(
                    1,
                    TO_BOUNDARY
                            / Math.max(
                                    MIN_DIVISOR,
                                    Vectors.max(
                                            Vectors.of(m, i -> Math.max(-slackMove[i] / s[i], -dualMove[i] / y[i])))));
            x = Vectors.plus(x, length, move);
            slack = Vectors.plus(s, length, slackMove);
            dual = Vectors.plus(y, length, dualMove);
        }
        double[] slope = Vectors.plus(q, 1, p.times(x));
        double size = 1 + Vectors.norm(q) + Vectors.norm(slope);
        return new QuadraticProgram(
                x,
                dual,
                Vectors.dot(slack, dual) <= RESIDUAL * size
                        && Vectors.norm(Vectors.plus(slope, -1, a.transposeTimes(dual))) <= RESIDUAL * size
                        && Vectors.max(Vectors.plus(b, -1, a.times(x))) <= RESIDUAL * (1 + Vectors.norm(x)));
    }

    /** The place of a row's one entry that is not zero; -1 if it has none or several. */
    private static int onlyUnknown(double[] row) {
        int[] places = IntStream.range(0, row.length).filter(k -> row[k] != 0).toArray();
        return places.length == 1 ? places[0] : -1;
    }
}
