package dev.plumb.problem;

import java.util.List;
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

    void keep(List<Run> runs);

    /** Notes that the failures kept so far ended the study, so that a resumed one tries them again. */
    void stoppedByFailures();
}
