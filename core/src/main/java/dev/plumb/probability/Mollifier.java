package dev.plumb.probability;

/** The six kernels of Andrieu, Cohen and Vázquez-Abad's Table 1: densities on [-1, 1] that smooth an indicator. */
public enum Mollifier {
    UNIFORM,
    TRIANGULAR,
    COSINE,
    EPANECHNIKOV,
    BIWEIGHT,
    TRIWEIGHT;

    public double density(double x) {
        double room = 1 - x * x;
        return !(room >= 0)
                ? 0
                : switch (this) {
                    case UNIFORM -> 0.5;
                    case TRIANGULAR -> 1 - Math.abs(x);
                    case COSINE -> Math.PI / 4 * Math.cos(Math.PI * x / 2);
                    case EPANECHNIKOV -> 0.75 * room;
                    case BIWEIGHT -> 15.0 / 16 * room * room;
                    case TRIWEIGHT -> 35.0 / 32 * room * room * room;
                };
    }
}
