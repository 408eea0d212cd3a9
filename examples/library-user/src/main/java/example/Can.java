package example;

import dev.plumb.search.CrossEntropy;

/** The radius and height of the can that holds 330 ml with the least metal. */
public final class Can {
    private Can() {}

    public static void main(String[] arguments) {
        double[] best = CrossEntropy.over(new double[] {1, 1}, new double[] {10, 30})
                .atMostZero(x -> 330 - Math.PI * x[0] * x[0] * x[1])
                .minimize(x -> 2 * Math.PI * x[0] * (x[0] + x[1]))
                .design();
        System.out.println("radius " + best[0] + " height " + best[1]);
    }
}
