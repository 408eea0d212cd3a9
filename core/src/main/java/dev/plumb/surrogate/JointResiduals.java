package dev.plumb.surrogate;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.surrogate.response.ResponseModel;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Every response's standardised residual in every run, for the chains to learn. Where a run has none of its own, it
 * borrows one. Runs that borrow and runs that lend are paired by their rank in the residuals of the most closely related
 * response, which keeps both the response's own law and that relation.
 */
final class JointResiduals {
    private JointResiduals() {}

    static Matrix of(Runs runs, List<ResponseModel> models) {
        List<double[]> own = IntStream.range(0, models.size())
                .mapToObj(r -> {
                    double[] column = Vectors.filled(runs.size(), Double.NaN);
                    int[] rows = runs.firstReadings(r, 1);
                    IntStream.range(0, rows.length)
                            .forEach(k -> column[rows[k]] = models.get(r).residuals()[k]);
                    return column;
                })
                .toList();
        return Matrix.ofColumns(
                IntStream.range(0, own.size()).mapToObj(r -> filled(own, r)).toList(), runs.size());
    }

    private static double[] filled(List<double[]> own, int response) {
        double[] column = own.get(response).clone();
        if (Arrays.stream(column).noneMatch(Double::isNaN)) {
            return column;
        }
        // Where the related response has none either, one draw for the run keeps all its borrowed residuals together.
        double[] draws = new Gaussians(0, "borrowed residuals", 0).vector(column.length);
        double[] guide = IntStream.range(0, own.size())
                .filter(r -> r != response)
                .mapToObj(own::get)
                .max(Comparator.comparingDouble(other -> Math.abs(relation(column, other))))
                .orElse(draws);
        int[] order = Vectors.order(Vectors.of(column.length, i -> Double.isNaN(guide[i]) ? draws[i] : guide[i]));
        int[] lenders =
                Arrays.stream(order).filter(i -> !Double.isNaN(column[i])).toArray();
        int[] borrowers =
                Arrays.stream(order).filter(i -> Double.isNaN(column[i])).toArray();
        for (int k = 0; k < borrowers.length; k++) {
            column[borrowers[k]] = column[lenders[(int) ((k + 0.5) * lenders.length / borrowers.length)]];
        }
        return column;
    }

    /** About their correlation in the runs that have both, in its standard errors. */
    private static double relation(double[] one, double[] other) {
        double[] products = Arrays.stream(Vectors.of(one.length, i -> one[i] * other[i]))
                .filter(Double::isFinite)
                .toArray();
        return Arrays.stream(products).sum() / Math.sqrt(products.length + 1.0);
    }
}
