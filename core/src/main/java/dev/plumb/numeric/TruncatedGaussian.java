package dev.plumb.numeric;

import org.apache.commons.rng.UniformRandomProvider;

/** Draws from a standard normal cut to a range, by Robert's (1995) rejection methods, which stay exact in any tail. */
public final class TruncatedGaussian {
    private final UniformRandomProvider uniform;
    private final Gaussians normal;

    public TruncatedGaussian(UniformRandomProvider random) {
        this.uniform = random;
        this.normal = new Gaussians(random);
    }

    public double between(double lower, double upper) {
        if (upper < 0) {
            return -between(-upper, -lower);
        }
        if (!(upper > lower)) {
            return lower;
        }
        double nearest = Math.max(0, lower);
        double rate = (nearest + Math.hypot(nearest, 2)) / 2;
        while (true) {
            if ((upper - lower) * rate < 1.5) {
                double z = lower + (upper - lower) * uniform.nextDouble();
                if (uniform.nextDouble() <= Math.exp((nearest - z) * (nearest + z) / 2)) {
                    return z;
                }
            } else if (lower <= 0) {
                double z = normal.next();
                if (z >= lower && z <= upper) {
                    return z;
                }
            } else {
                double step = -Math.log1p(-uniform.nextDouble()) / rate;
                if (lower + step <= upper && uniform.nextDouble() <= Math.exp(-Math.pow(step - 1 / rate, 2) / 2)) {
                    return lower + step;
                }
            }
        }
    }
}
