package dev.plumb.gp.regression;

import dev.plumb.gp.regression.HyperparameterSearch.Scored;
import dev.plumb.tasks.TaskGraph;
import java.util.List;

/** Finds likely hyperparameters from several starts, each of which is a task of its own. */
public final class StructureSearch {
    /** Guesses that one task scores on many rows; heuristic. */
    private static final int GUESSES_PER_TASK = 4;

    private StructureSearch() {}

    /** The best of an additive model and of interacting ones with several length scales, with any creases that pay. Interactions can imitate a crease well enough to hide it, and a crease can hide them, so both orders are tried. */
    public static TaskGraph<Scored> fromScratch(TrainingData data) {
        return TaskGraph.task(() -> HyperparameterSearch.additive(data))
                .then(additive ->
                        interactionsFirst(additive, data).and(creasesFirst(additive, data), Scored::orBetter));
    }

    private static TaskGraph<Scored> interactionsFirst(Scored additive, TrainingData data) {
        return TaskGraph.task(() -> new HyperparameterSearch(data).interactingStarts(additive))
                .then(starts -> TaskGraph.tasks(
                        starts.size(), k -> () -> new HyperparameterSearch(data).settled(starts.get(k))))
                .map(found -> found.stream().reduce(additive, Scored::orBetter))
                .then(best -> best.guess().curved()
                        ? TaskGraph.task(() -> new HyperparameterSearch(data).withCreases(best))
                        : TaskGraph.done(best));
    }

    private static TaskGraph<Scored> creasesFirst(Scored additive, TrainingData data) {
        return TaskGraph.task(() -> new HyperparameterSearch(data).withCreases(additive))
                .then(creased -> creased.guess().creases().isEmpty()
                        ? TaskGraph.done(creased)
                        : TaskGraph.task(() -> {
                            HyperparameterSearch search = new HyperparameterSearch(data);
                            return creased.orBetter(search.settled(
                                    search.best(search.faint(creased.guess())).guess()));
                        }));
    }

    /** Carries hyperparameters found on a few rows over to many, where structure too fine or faint for the few may show. */
    public static TaskGraph<Hyperparameters> extend(Hyperparameters start, TrainingData all) {
        TrainingData many = all.atMost(HyperparameterSearch.MANY_ROWS);
        return TaskGraph.task(() -> HyperparameterSearch.carriedOver(start, all))
                .then(best -> best.guess().count(Hyperparameters.Role.INTERACTING) < start.inputs()
                        ? withFaint(best, many)
                        : TaskGraph.done(best))
                .then(best -> TaskGraph.task(() -> HyperparameterSearch.retuned(best.guess(), all)));
    }

    private static TaskGraph<Scored> withFaint(Scored best, TrainingData data) {
        List<Hyperparameters> guesses = new HyperparameterSearch(data).faint(best.guess());
        return TaskGraph.tasks(
                        (guesses.size() + GUESSES_PER_TASK - 1) / GUESSES_PER_TASK,
                        k -> () -> new HyperparameterSearch(data)
                                .best(guesses.subList(
                                        k * GUESSES_PER_TASK, Math.min(guesses.size(), (k + 1) * GUESSES_PER_TASK))))
                .map(found -> found.stream().reduce(best, Scored::orBetter));
    }
}
