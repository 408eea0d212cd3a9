package dev.plumb.numeric;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Splits points into compact groups by halving along the widest coordinate. */
public final class KdOrder {
    private KdOrder() {}

    /** The row indices in an order in which each aligned run of {@code leaf} rows is compact. */
    public static int[] of(Matrix points, int leaf) {
        int[] order = IntStream.range(0, points.rows()).toArray();
        split(points, order, 0, order.length, leaf);
        return order;
    }

    private static void split(Matrix points, int[] order, int from, int to, int leaf) {
        if (to - from <= leaf || points.columns() == 0) {
            return;
        }
        int[] rows = Arrays.copyOfRange(order, from, to);
        Matrix part = points.pickRows(rows);
        int widest = Vectors.argMin(Vectors.of(part.columns(), k -> -Vectors.sd(part.column(k))));
        int[] sorted = Vectors.order(part.column(widest));
        for (int i = 0; i < rows.length; i++) {
            order[from + i] = rows[sorted[i]];
        }
        int middle = from + (rows.length + leaf - 1) / leaf / 2 * leaf;
        split(points, order, from, middle, leaf);
        split(points, order, middle, to, leaf);
    }
}
