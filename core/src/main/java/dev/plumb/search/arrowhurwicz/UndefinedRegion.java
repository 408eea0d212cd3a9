package dev.plumb.search.arrowhurwicz;

import dev.plumb.numeric.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * Fences off the designs at which a mean is undefined. One failed draw makes a mean infinitely bad, so no price can
 * weigh it. Instead the draw is moved along each variable until it runs, and the plane through those points becomes a
 * cut that the search does not cross again.
 */
final class UndefinedRegion {
    /** The first move tried is 2 to minus this power, and each is twice the last, up to the whole cube; heuristic. */
    private static final int DOUBLINGS = 7;

    /** Bisections that then locate the edge; heuristic. */
    private static final int BISECTIONS = 8;

    /** How far inside the edge a cut lies, in the unit cube, to allow for draws not yet seen; heuristic. */
    private static final double CLEARANCE = 1e-3;

    private final List<HalfSpace> cuts = new ArrayList<>();
    private int searchesLeft;

    UndefinedRegion(int searches) {
        this.searchesLeft = searches;
    }

    /** The most runs that one search for an edge takes. */
    static int mostRuns(int variables) {
        return variables * (2 * (DOUBLINGS + 1) + BISECTIONS);
    }

    List<HalfSpace> cuts() {
        return cuts;
    }

    /** Adds a cut for the sampler's current draw, on which the quantity is undefined, while searches are left. */
    void exclude(NearbyRuns sampler, Quantity quantity) {
        if (searchesLeft == 0) {
            return;
        }
        searchesLeft--;
        double[] position = sampler.position();
        double[] gradient = Vectors.of(position.length, j -> -1 / distance(sampler, j, quantity::value));
        double length = Vectors.norm(gradient);
        if (length > 0) {
            cuts.add(HalfSpace.of(position, 1 + CLEARANCE * length, gradient, false));
        }
    }

    /** The point, moved back across each cut in turn. */
    double[] avoid(double[] point) {
        double[] moved = HalfSpace.intoCube(point);
        for (HalfSpace cut : cuts) {
            double excess = cut.excess(moved);
            moved = excess > 0 ? HalfSpace.intoCube(Vectors.plus(moved, -excess, cut.normal())) : moved;
        }
        return moved;
    }

    /** The signed move of one variable that makes a figure finite; infinite if none was found. */
    private static double distance(NearbyRuns sampler, int variable, ToDoubleFunction<double[]> figure) {
        double from = sampler.position()[variable];
        for (int power = -DOUBLINGS; power <= 0; power++) {
            for (int side = -1; side <= 1; side += 2) {
                double good = Vectors.clamp(from + side * Math.scalb(1.0, power), 0, 1);
                if (good != from && Double.isFinite(sampler.moved(variable, good, figure))) {
                    double bad = from;
                    for (int i = 0; i < BISECTIONS; i++) {
                        double middle = (good + bad) / 2;
                        if (Double.isFinite(sampler.moved(variable, middle, figure))) {
                            good = middle;
                        } else {
                            bad = middle;
                        }
                    }
                    return good - from;
                }
            }
        }
        return Double.POSITIVE_INFINITY;
    }
}
