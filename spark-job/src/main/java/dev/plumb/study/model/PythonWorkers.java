package dev.plumb.study.model;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;

/** This JVM's Python workers that are between calls. Each serves one job, so a later job sees any code that has been edited. */
public final class PythonWorkers {
    private static final Map<String, Deque<PythonWorker>> IDLE = new ConcurrentHashMap<>();

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(PythonWorkers::endIdle));
    }

    private PythonWorkers() {}

    static Optional<PythonWorker> take(String job) {
        Deque<PythonWorker> own = IDLE.get(job);
        if (own == null) {
            endIdle();
            return Optional.empty();
        }
        PythonWorker worker = own.poll();
        while (worker != null && !worker.claim()) {
            worker = own.poll();
        }
        return Optional.ofNullable(worker);
    }

    static void give(String job, PythonWorker worker) {
        IDLE.computeIfAbsent(job, key -> new ConcurrentLinkedDeque<>()).push(worker);
    }

    /** Any job that is still running starts new ones. */
    public static void endIdle() {
        for (String job : IDLE.keySet()) {
            Deque<PythonWorker> own = Objects.requireNonNullElseGet(IDLE.remove(job), ArrayDeque::new);
            for (PythonWorker worker = own.poll(); worker != null; worker = own.poll()) {
                worker.close();
            }
        }
    }
}
