package dev.plumb.active;

import dev.plumb.emulator.EmulatorFitter;
import dev.plumb.emulator.InputSpace;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import dev.plumb.problem.Text;
import dev.plumb.surrogate.EmulatorChoice;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Decides which runs of a costly model to make, for an optimum, a front or an analysis alike. Ask it for runs, and tell
 * it their results in any order. It hands out a first plan, and then what its rule proposes. In between it probes the
 * tails, and it stops when the budget is spent or the rule has stayed settled.
 */
public final class Learner {
    /** The designs that are tried for each run so far, before none is taken to be left; heuristic. */
    private static final int SPARES = 20;

    /** A batch is this many times as large while its runs go to coarser levels; heuristic. */
    private static final int COARSE_BATCH = 3;

    private static final double ROUNDING = 1e-9;

    /** The factors on a failed run's standard normals at the runs beside it; heuristic. */
    private static final double[] STRETCHES = {1.15, 0.8, 0.6};

    private final LearningState state;
    private final LearningPolicy policy;
    private final double budget;
    private final LevelChoice levels;
    private final int reserved;
    private final int given;
    private final double steeringLimit;
    private final boolean planDrawn;
    private final Deque<double[]> plan = new ArrayDeque<>();
    private final Deque<double[]> probes = new ArrayDeque<>();
    private NextRunRule rule;
    private int probingRounds;
    private int probed;
    private int followed;
    private int updatedAt = -1;
    private boolean steerable;
    private int settledFits;
    private boolean coarse;

    /**
     * Takes over a state that has no runs yet.
     *
     * @param budget in runs of the last level
     * @param reserved runs of the budget that are left for {@link #add}
     */
    public Learner(LearningState state, NextRunRule rule, FirstRuns start, double budget, int reserved) {
        Fidelity fidelity = state.fidelity();
        this.levels = new LevelChoice(fidelity, budget);
        this.state = state;
        this.policy = state.policy();
        this.rule = rule;
        this.budget = budget;
        this.reserved = reserved;
        this.planDrawn = start.drawn();
        List<Run> earlier = start.earlier();
        this.given = earlier.size();
        this.steeringLimit = Math.min(
                Math.min(budget, EmulatorFitter.MAX_RUNS) - reserved, fidelity.spent(earlier) + policy.maxSteered());
        state.limit(steeringLimit);
        Matrix made = state.space().inputs(earlier);
        boolean drawn = earlier.isEmpty() || EmulatorChoice.natural(state.space(), made);
        for (int i = 0; i < earlier.size(); i++) {
            state.finish(earlier.get(i).numbered(state.begin(made.row(i), drawn).number()));
        }
        Set<List<Double>> known = IntStream.range(0, made.rows())
                .mapToObj(i -> Vectors.key(made.row(i)))
                .collect(Collectors.toSet());
        double left = budget - reserved - state.cost();
        for (int rank = 0; rank <= fidelity.last(); rank++) {
            int[] rows = fidelity.rows(start.plan(), rank);
            List<double[]> own = Arrays.stream(rows)
                    .mapToObj(start.plan()::row)
                    .filter(row -> !known.contains(Vectors.key(row)))
                    .limit((long) Math.max(
                            0,
                            Math.min(
                                    rows.length - fidelity.rows(state.inputs(earlier), rank).length,
                                    left / fidelity.costs()[rank])))
                    .toList();
            plan.addAll(own);
            left -= own.size() * fidelity.costs()[rank];
        }
    }

    public LearningState state() {
        return state;
    }

    /** From here on, another rule proposes. */
    public void follow(NextRunRule other) {
        rule = other;
        updatedAt = -1;
        settledFits = 0;
    }

    /** How many runs of the first plan have not been asked for. */
    public int planned() {
        return plan.size();
    }

    int reserved() {
        return reserved;
    }

    /** What is left to spend before the reserved runs, allowing for rounding in the sum of the costs. */
    public double room() {
        return limit() - state.cost() + ROUNDING;
    }

    /** The most that will be spent, before the reserved runs, under the present rule. */
    public double limit() {
        return rule.emulates() ? steeringLimit : budget - reserved;
    }

    /** Up to this many runs to make, which are pending until they are told. None means that the learning is over. */
    public List<Trial> ask(int count) {
        return ask(count, count);
    }

    /** As {@link #ask}, but runs at coarser levels may come in larger batches. */
    List<Trial> askBatch(int count) {
        return ask(count, coarse ? COARSE_BATCH * count : count);
    }

    private List<Trial> ask(int count, int most) {
        if (!plan.isEmpty()) {
            List<Trial> trials = new ArrayList<>();
            take(plan, count).stream()
                    .filter(row -> !state.isWasted(row))
                    .forEachOrdered(row -> trials.add(state.begin(row, planDrawn)));
            return trials.isEmpty() ? ask(count) : trials;
        }
        int wanted = (int) Math.min(most, room() / Vectors.min(state.fidelity().costs()));
        if (wanted <= 0) {
            return List.of();
        }
        List<double[]> anchors = !state.fidelity().several()
                ? List.of()
                : levels.anchors(state.inputs(state.runs()), state.values(), state.made());
        if (!anchors.isEmpty() && room() >= 1) {
            return anchors.stream()
                    .limit((long) Math.min(most, room()))
                    .map(row -> state.begin(row, planDrawn))
                    .toList();
        }
        if (!update()) {
            return spares(wanted);
        }
        Optional<double[]> repeat = rule.emulates()
                ? state.repeats().test(state.emulator().orElseThrow(), state.runs(), state.pending())
                : Optional.empty();
        if (repeat.isPresent() && state.fidelity().cost(repeat.get()) <= room()) {
            return add(Matrix.ofRow(repeat.get()), false);
        }
        Matrix next = followUps(wanted);
        next = next.rows() > 0 ? next : probes(wanted);
        if (next.rows() > 0) {
            Matrix seeded = withSeedsOf(rule.explore(state, wanted), next);
            return IntStream.range(0, seeded.rows())
                    .mapToObj(i -> placed(seeded.row(i)))
                    .flatMap(Optional::stream)
                    .map(row -> state.begin(row, false))
                    .toList();
        }
        return settled()
                ? List.of()
                : rule.emulates()
                        ? screened(rule.propose(state, wanted), count)
                        : add(rule.propose(state, wanted), true);
    }

    /** As {@link #ask}, but it goes on past the plan and the probes until it has this many, if there are so many to make. */
    public List<Trial> askFor(int count) {
        List<Trial> trials = new ArrayList<>();
        for (int before = -1; before < trials.size() && trials.size() < count; ) {
            before = trials.size();
            trials.addAll(ask(count - before));
        }
        return trials;
    }

    /** Takes the result of a run that is pending. */
    public void tell(Run run) {
        state.repeats().saw(run, state.runs());
        state.finish(run);
    }

    /**
     * Makes some runs pending that the caller has picked, such as checks.
     *
     * @param drawn whether their random inputs were drawn at random
     */
    public List<Trial> add(Matrix inputs, boolean drawn) {
        return IntStream.range(0, inputs.rows())
                .mapToObj(i -> state.begin(inputs.row(i), drawn))
                .toList();
    }

    /** Has the rule take in any runs that it has not seen. False if they are too few to steer by. */
    public boolean update() {
        int finished = state.runs().size();
        if (updatedAt != finished) {
            updatedAt = finished;
            steerable = rule.update(state);
            settledFits = steerable && rule.settled() && !needsRate() ? settledFits + 1 : 0;
        }
        return steerable;
    }

    /** Whether, at the last update, more runs would not change the answer. */
    public boolean settled() {
        InputSpace space = state.space();
        return settledFits >= policy.settledFits()
                && updatedAt >= policy.runsPerInput() * (space.design().free().length + space.visible().length + 2);
    }

    private boolean needsRate() {
        return choosesRandomInputs()
                && rule.tails().isPresent()
                && state.failures().scattered().needsRate();
    }

    /** Seeds are always drawn, so there must be other random inputs to choose. */
    private boolean choosesRandomInputs() {
        return rule.choosesRandomInputs() && state.space().visible().length > 0;
    }

    private static List<double[]> take(Deque<double[]> queue, int count) {
        return Stream.generate(queue::remove)
                .limit(Math.min(count, queue.size()))
                .toList();
    }

    /**
     * Up to this many runs beside a failed one of its own, while failures show no pattern. Some further out and further in tell
     * whether it lies in a region that fails, which runs elsewhere might never show.
     */
    private Matrix followUps(int count) {
        List<Run> failed = state.runs().stream()
                .skip(given)
                .filter(Run::failed)
                .limit(policy.failures().several())
                .toList();
        if (!choosesRandomInputs()
                || rule.tails().isEmpty()
                || state.failures().varies()
                || !state.failures().countsAgainst()) {
            return Matrix.zeros(0, state.space().size());
        }
        List<double[]> rows = new ArrayList<>();
        for (; rows.size() < count && followed < STRETCHES.length * failed.size(); followed++) {
            rows.add(state.space()
                    .stretched(failed.get(followed / STRETCHES.length).row(), STRETCHES[followed % STRETCHES.length]));
        }
        return Matrix.ofRows(rows, state.space().size());
    }

    /** Up to this many of the probes that are due. Each opposite pair is made at one design. */
    private Matrix probes(int count) {
        InputSpace space = state.space();
        List<double[]> rows = new ArrayList<>();
        rule.tails().filter(tails -> choosesRandomInputs()).ifPresent(tails -> {
            while (probes.isEmpty()
                    && probingRounds < policy.probingRounds()
                    && (settled()
                            || state.cost() >= policy.probingShare() * (1 + probingRounds / 3.0) * steeringLimit)) {
                Matrix round = TailProbes.round(space, tails.index(), probingRounds++, state.seed());
                IntStream.range(0, round.rows()).mapToObj(round::row).forEach(probes::add);
            }
            for (double[] normals : take(probes, count)) {
                rows.add(space.at(
                                tails.designs()
                                        .get((probed++ / 2 + 1)
                                                % tails.designs().size()),
                                space.common(Matrix.ofRow(normals)))
                        .row(0));
            }
        });
        return Matrix.ofRows(rows, space.size());
    }

    /** Some inputs at the level that suits them, if any is affordable. */
    private Optional<double[]> placed(double[] inputs) {
        return levels.place(
                inputs,
                state.fidelity().several()
                        ? state.emulator().map(emulator -> emulator.withPending(state.unanswered()))
                        : Optional.empty(),
                state.made(),
                room());
    }

    /** Some chosen inputs, each with the seeds of one that was drawn. A seed is never chosen. */
    public Matrix withSeedsOf(Matrix drawn, Matrix chosen) {
        InputSpace space = state.space();
        int size = space.design().size();
        return Matrix.of(
                chosen.rows(),
                chosen.columns(),
                (i, k) -> (k >= size && space.random().laws().get(k - size).isSeed() ? drawn : chosen).get(i, k));
    }

    /**
     * The trials for an emulator's proposals. One that would teach nothing gives way to a spare. While several failures
     * show no pattern, every other run has its random inputs drawn, since only those runs can give their rate.
     */
    private List<Trial> screened(Matrix proposed, int count) {
        InputSpace space = state.space();
        Matrix next = withSeedsOf(rule.explore(state, proposed.rows()), proposed);
        boolean chosen = choosesRandomInputs();
        boolean forRate = needsRate();
        List<Trial> trials = new ArrayList<>();
        for (int i = 0; i < next.rows(); i++) {
            Optional<double[]> placed = placed(next.row(i));
            coarse = placed.filter(own -> !state.fidelity().isLast(own)).isPresent();
            if (placed.isEmpty() || (i >= count && !coarse)) {
                return trials;
            }
            double[] row = placed.get();
            if (forRate && state.asked() % 2 == 0) {
                trials.add(state.begin(
                        space.at(row, space.random().common(1, new Gaussians(state.seed(), "rate", state.asked())))
                                .row(0),
                        true));
            } else if (!state.isWasted(row)) {
                trials.add(state.begin(row, !chosen));
            }
        }
        if (trials.size() < Math.min(count, next.rows())) {
            trials.addAll(spares(Math.min(count, next.rows()) - trials.size()));
        }
        return trials;
    }

    /** Up to this many runs spread over the space, but none that would be wasted. */
    private List<Trial> spares(int count) {
        List<Trial> trials = new ArrayList<>();
        for (int tried : new int[] {count, SPARES * (count + state.asked())}) {
            Matrix spares = trials.size() < count ? rule.explore(state, tried) : Matrix.zeros(0, 0);
            for (int i = 0; i < spares.rows() && trials.size() < count; i++) {
                placed(spares.row(i))
                        .filter(row -> !state.isWasted(row))
                        .ifPresent(row -> trials.add(state.begin(row, true)));
            }
        }
        if (trials.isEmpty() && !state.exhausted() && room() >= 1) {
            state.exhaust();
            updatedAt = -1;
        }
        return trials;
    }

    /**
     * Says why any of the budget is left. Call it last, since it must not contradict a warning.
     *
     * @param finished false if the study has found that more runs might still gain something
     */
    public void noteBudgetLeft(boolean finished, Journal journal) {
        int left = (int) (budget - state.cost() + ROUNDING);
        if (left > 0) {
            journal.note((state.exhausted()
                            ? "every design has been run"
                            : steeringLimit - state.cost() >= 1 || settled()
                                    ? (finished && journal.warnings().isEmpty()
                                            ? "more runs would not change the answer"
                                            : "the answer stopped moving")
                                    : "the emulator steers no more than " + (int) steeringLimit + " runs")
                    + ", which leaves " + left + " of the budget");
        }
    }

    /** Warns if the latest runs, which go by this name, refuted the emulator. */
    public void warnIfRefuted(String runs, Journal journal) {
        if (state.refuted()) {
            journal.warn("the " + runs + " runs missed the emulator by " + Text.number(state.surprise(), 2)
                    + " standard errors; its intervals are widened for that, but more runs would be safer");
        }
    }
}
