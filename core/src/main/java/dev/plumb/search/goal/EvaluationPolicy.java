package dev.plumb.search.goal;

/**
 * How many draws an emulator's figures take, and how a search is kept to them. The numbers are heuristic.
 *
 * @param roughDraws for each tail while searching widely
 * @param fineDraws for each tail in the last searches
 * @param blockDraws in each block of a measurement, of which there are {@code blocks}
 * @param attempts the most searches, each followed by a measurement
 * @param room a search aims this share inside the chance that a constraint allows
 * @param maxCorrection a measurement corrects that chance by at most this factor
 */
public record EvaluationPolicy(
        int roughDraws, int fineDraws, int blockDraws, int blocks, int attempts, double room, double maxCorrection) {
    public static final EvaluationPolicy OPTIMUM = new EvaluationPolicy(512, 8192, 4096, 16, 5, 0.004, 1.5);

    /** A front has many designs, so each gets less. */
    public static final EvaluationPolicy FRONT = new EvaluationPolicy(512, 2048, 2048, 6, 3, 0.03, 2);
}
