package dev.plumb.gp.regression;

import dev.plumb.numeric.KdOrder;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.tasks.TaskGraph;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A large table's residuals, averaged over cells of neighbouring rows. Hyperparameters are found on a part of such a table, which can miss an effect that all the rows show plainly. The cells reveal it.
 *
 * @param centres each cell's mean inputs
 * @param means each cell's mean residual
 * @param misfit the root mean square of the effect that was missed, over that of the residuals; zero unless it is beyond chance
 */
public record CellResiduals(Matrix centres, double[] means, double misfit) {
    /** The fewest rows in a cell; heuristic. */
    private static final int MIN_ROWS = 8;

    /** Standard errors by which the cells must scatter more than their rows explain; heuristic. */
    private static final double CLEARLY = 3;

    /** An input that looks inert is split as if it were this much narrower; heuristic. */
    private static final double INERT_WEIGHT = 0.3;

    public static CellResiduals of(Matrix inputs, GpFit fit) {
        int n = inputs.rows();
        int size = Math.max(MIN_ROWS, (n + HyperparameterSearch.FEW_ROWS - 1) / HyperparameterSearch.FEW_ROWS);
        double[] relevance = fit.relevance();
        int[] order = KdOrder.of(
                Matrix.of(n, inputs.columns(), (i, k) -> inputs.get(i, k) * Math.max(INERT_WEIGHT, relevance[k])),
                size);
        List<int[]> cells = IntStream.range(0, n / size)
                .mapToObj(c -> Arrays.copyOfRange(order, c * size, (c + 1) * size))
                .toList();
        double[] means = Vectors.of(cells.size(), c -> Vectors.mean(Vectors.pick(fit.residuals(), cells.get(c))));
        // Each cell is judged by its own scatter, so that uneven noise and heavy tails do not pass for a misfit.
        double excess = Vectors.mean(Vectors.of(
                        cells.size(),
                        c -> size * Math.pow(means[c] / Vectors.rms(Vectors.pick(fit.residuals(), cells.get(c))), 2)))
                - 1;
        return new CellResiduals(
                Matrix.ofRows(
                        cells.stream()
                                .map(rows -> inputs.pickRows(rows).columnMeans())
                                .toList(),
                        inputs.columns()),
                means,
                excess > CLEARLY * Math.sqrt(2.0 / cells.size()) ? Math.sqrt(excess / size) : 0);
    }

    /** Hyperparameters found afresh on the cells, each taken as one precise run: the fit at its centre plus its mean residual. The noise stays as it was, since the cells say little of it. */
    public TaskGraph<Hyperparameters> search(GpFit fit) {
        double[] before = fit.last().values();
        TrainingData cells =
                TrainingData.even(centres, Vectors.plus(fit.process().mean(centres), 1, means), false);
        return StructureSearch.fromScratch(cells).map(found -> {
            Hyperparameters guess = found.guess().with(Hyperparameters.NOISE, before[Hyperparameters.NOISE]);
            for (int k = 0; k < guess.inputs(); k++) {
                guess = guess.with(Hyperparameters.noiseTilt(k), before[Hyperparameters.noiseTilt(k)]);
            }
            return guess;
        });
    }
}
