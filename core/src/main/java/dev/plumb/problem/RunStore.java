package dev.plumb.problem;

import dev.plumb.numeric.Internal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Where finished runs are kept, so that a study that is cut short need not repeat them. */
public interface RunStore {
    /** Keeps nothing. */
    RunStore NONE = new RunStore() {
        @Override
        public Optional<Run> find(long number) {
            return Optional.empty();
        }

        @Override
        public void keep(List<Run> runs) {}

        @Override
        public void stoppedByFailures() {}
    };

    Optional<Run> find(long number);

    /**
     * A stored run with exactly these inputs, which the study asks for under this number. A store hands out each run
     * once.
     */
    @Internal
    default Optional<Run> take(long number, double[] inputs) {
        return find(number).filter(run -> Arrays.equals(run.row(), 0, inputs.length, inputs, 0, inputs.length));
    }

    /** Hands out the runs that other studies made of the same model. */
    @Internal
    default List<Run> takeEarlier() {
        return List.of();
    }

    /** Hands out every run of the model. */
    @Internal
    default List<Run> takeAll() {
        return List.of();
    }

    /** Every run of the model that it holds, whether or not that has been handed out. */
    @Internal
    default List<Run> allKeptRuns() {
        return List.of();
    }

    /** Keeps the files that a program's run left, by their paths. */
    @Internal
    default void keepFiles(Run run, Map<String, byte[]> files) {}

    /** Called before each task of runs starts. It throws if this job may no longer make any. */
    @Internal
    default void beforeRun() {}

    /** Puts runs that could not be kept in some other place, and says how to bring them back. */
    @Internal
    default Optional<String> rescue(List<Run> runs) {
        return Optional.empty();
    }

    /** The order in which this study took in its results, if it is asynchronous and has begun before. */
    @Internal
    default List<Round> order() {
        return List.of();
    }

    @Internal
    default void keepOrder(List<Round> order) {}

    void keep(List<Run> runs);

    /** Notes that the failures kept so far ended the study, so that a resumed one tries them again. */
    void stoppedByFailures();
}
