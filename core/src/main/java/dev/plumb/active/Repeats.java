package dev.plumb.active;

import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.InputSpace;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Run;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Knows whether a run at inputs that have been run would teach anything: only if the model has noise, or may have. */
final class Repeats {

    /** Inputs this close to those of a run, in the emulator's coordinates, would only repeat it; heuristic. */
    private static final double CLOSE = 1e-3;

    private final InputSpace space;
    private final boolean stated;
    private boolean agreed;
    private boolean differed;

    /** @param stated whether the model is known to give the same outputs for the same inputs */
    Repeats(InputSpace space, boolean stated) {
        this.space = space;
        this.stated = stated;
    }

    /** Whether the same inputs always give the same outputs, as far as is known. */
    boolean exact() {
        return stated || (agreed && !differed);
    }

    /** Compares a new run with the earlier ones. Values that other runs share too may agree by chance. */
    void saw(Run run, List<Run> earlier) {
        Map<Boolean, List<Run>> same = earlier.stream()
                .filter(one -> !one.failed() && !run.failed())
                .collect(Collectors.partitioningBy(
                        one -> Arrays.equals(one.row(), 0, space.size(), run.row(), 0, space.size())));
        for (Run twin : same.getOrDefault(true, List.of())) {
            differed |= !Run.agree(List.of(twin, run));
            agreed |= IntStream.range(space.size(), run.row().length)
                    .anyMatch(k -> same.getOrDefault(false, List.of()).stream()
                            .noneMatch(other -> other.row()[k] == run.row()[k]));
        }
    }

    /** Once, the inputs of a run to make again, if an emulator has noise that may only be what it cannot follow. */
    Optional<double[]> test(Emulator emulator, List<Run> runs, Matrix pending) {
        if (stated || space.random().size() > 0 || !isNoisy(emulator)) {
            return Optional.empty();
        }
        Matrix all = Matrix.stack(List.of(space.inputs(runs), pending));
        boolean tried = IntStream.range(0, all.rows())
                        .mapToObj(i -> Vectors.key(all.row(i)))
                        .distinct()
                        .count()
                < all.rows();
        return runs.stream()
                .filter(run -> !tried && !run.failed())
                .reduce((earlier, later) -> later)
                .map(run -> Arrays.copyOf(run.row(), space.size()));
    }

    private boolean isNoisy(Emulator emulator) {
        return emulator.dimension() > space.random().size();
    }

    /** Whether a run would teach nothing beside some others. */
    boolean isWasted(double[] inputs, Matrix others, Optional<Emulator> emulator) {
        if (emulator.map(own -> isNoisy(own) || own.outputs().isEmpty()).orElse(!exact())) {
            return false;
        }
        Matrix both = Matrix.stack(List.of(Matrix.ofRow(inputs), others));
        Matrix all = emulator.map(own -> own.outputs().get(0).coordinates().features(both))
                .orElse(both);
        return IntStream.range(1, all.rows())
                .anyMatch(j -> all.squaredDistance(0, all, j) <= (emulator.isPresent() ? CLOSE * CLOSE : 0));
    }
}
