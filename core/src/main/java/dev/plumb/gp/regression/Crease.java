package dev.plumb.gp.regression;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * A plane along which a response has a kink or a jump, as where one failure mode takes over from another; or the tip of
 * a cone, as in a distance from a target. A smooth process rounds these off, and is then wrong just where optima tend
 * to lie.
 *
 * <p>The planes are the hinge and step functions of J. H. Friedman, "Multivariate adaptive regression splines", Annals
 * of Statistics 19 (1991), 1-67, here along any direction.
 *
 * @param direction a unit vector; the plane is where its product with the inputs is {@code offset}. For a cone it holds
 *     each input's weight in the distance, and the tip is rounded over {@code offset}
 * @param width zero for a kink; for a jump, the distance to each side within which a point may be on either side
 * @param size the standard deviation of its coefficient
 * @param tip of a cone; empty for a plane
 */
public record Crease(double[] direction, double offset, double width, double size, double[] tip)
        implements Serializable {
    static Crease plane(double[] direction, double offset, double width, double size) {
        return new Crease(direction, offset, width, size, new double[0]);
    }

    boolean cone() {
        return tip.length > 0;
    }

    /**
     * Its shape at each point: the distance from the plane or tip for a kink or cone, and -1 or 1 for a jump, with a
     * ramp between.
     */
    double[] shape(Matrix points) {
        if (cone()) {
            return Vectors.of(points.rows(), i -> {
                double sum = offset * offset;
                for (int k = 0; k < tip.length; k++) {
                    double gap = direction[k] * (points.get(i, k) - tip[k]);
                    sum += gap * gap;
                }
                return Math.sqrt(sum);
            });
        }
        double[] along = points.times(direction);
        for (int i = 0; i < along.length; i++) {
            double distance = along[i] - offset;
            along[i] = width == 0 ? Math.abs(distance) : Vectors.clamp(distance / width, -1, 1);
        }
        return along;
    }

    /** The variance at each point that comes from not knowing its side of a jump. */
    double[] doubt(Matrix points) {
        double[] shape = shape(points);
        return Vectors.of(shape.length, i -> width == 0 ? 0 : size * size * (1 - shape[i] * shape[i]));
    }

    /** The inputs that its direction has a part of. */
    int[] inputs() {
        return IntStream.range(0, direction.length)
                .filter(k -> direction[k] != 0)
                .toArray();
    }

    Crease withSize(double other) {
        return new Crease(direction, offset, width, other, tip);
    }

    /** Shifted and turned at random, by about {@code step}, among the same inputs. */
    Crease moved(double step, Gaussians random) {
        double[] turned =
                Vectors.of(direction.length, k -> direction[k] == 0 ? 0 : direction[k] + step * random.next());
        double length = Vectors.norm(turned);
        return new Crease(
                Vectors.of(turned.length, k -> turned[k] / length),
                offset + step * random.next(),
                width,
                size,
                Vectors.of(tip.length, k -> tip[k] + step * random.next()));
    }
}
