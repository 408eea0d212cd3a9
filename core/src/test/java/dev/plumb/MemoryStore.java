package dev.plumb;

import dev.plumb.problem.Round;
import dev.plumb.problem.Run;
import dev.plumb.problem.RunStore;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;

/** A store of runs for tests. */
public class MemoryStore implements RunStore {
    public final Map<Long, Run> runs = new ConcurrentSkipListMap<>();
    private List<Round> order = List.of();

    @Override
    public Optional<Run> find(long number) {
        return Optional.ofNullable(runs.get(number));
    }

    @Override
    public void keep(List<Run> finished) {
        finished.forEach(run -> runs.put(run.number(), run));
    }

    @Override
    public void stoppedByFailures() {}

    @Override
    public List<Round> order() {
        return order;
    }

    @Override
    public void keepOrder(List<Round> rounds) {
        order = List.copyOf(rounds);
    }
}
