package dev.plumb.problem;

import java.util.Map;
import java.util.Optional;

/** A model that runs in a separate process. Its inputs may pass through text, and its runs may leave files. */
public interface ExternalModel extends Model {
    /** The program behind a model, if there is one. */
    static Optional<ExternalModel> of(Model model) {
        if (model instanceof ExternalModel external) {
            return Optional.of(external);
        }
        return model instanceof ForwardingModel wrapper ? of(wrapper.model()) : Optional.empty();
    }

    /** An input's value as the program will read it. */
    default double written(int input, double value) {
        return value;
    }

    /** The most runs at once; zero for no limit. */
    int concurrency();

    /** The files to keep of the last run on this thread, by their paths. They are handed over once. */
    default Map<String, byte[]> takeFiles() {
        return Map.of();
    }
}
