package dev.plumb.search.goal;

import dev.plumb.emulator.EmulatedFigures;
import dev.plumb.emulator.EmulatedStatistic;
import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.probability.SampledStatistic;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Tradeoff;
import java.io.Serializable;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** A goal's figures from an emulator, with bounds for its error. */
public record EmulatorEvaluator(
        Emulator emulator,
        FailureModel failures,
        SampledGoal<EmulatedStatistic> sampled,
        EvaluationPolicy policy,
        long seed,
        Fanout fanout)
        implements GoalEvaluator {
    /** Draws for a tail, over those for a mean; heuristic. */
    private static final int MEAN_DIVISOR = 32;

    /** Plain draws are raised until this many are expected in a tail, up to this factor; heuristic. */
    private static final int HITS = 8;

    private static final int MAX_RAISE = 8;

    /** A first look takes one draw in this many; heuristic. */
    private static final int THINNING = 4;

    /** A chance this many times under its bound is far from mattering; heuristic. */
    private static final double SLACK = 4;

    /** It can measure at once, and search when it has been focused. */
    public static EmulatorEvaluator of(
            Emulator emulator,
            FailureModel failures,
            Tradeoff tradeoff,
            EvaluationPolicy policy,
            long seed,
            Fanout fanout) {
        return new EmulatorEvaluator(emulator, failures, SampledGoal.unfocused(tradeoff), policy, seed, fanout);
    }

    @Override
    public Tradeoff tradeoff() {
        return sampled.tradeoff();
    }

    @Override
    public boolean draws() {
        return emulator.dimension() > 0;
    }

    private EmulatorEvaluator with(SampledGoal<EmulatedStatistic> other) {
        return new EmulatorEvaluator(emulator, failures, other, policy, seed, fanout);
    }

    /** The same draws, on another emulator of the same inputs and noise. */
    public EmulatorEvaluator with(Emulator other) {
        return new EmulatorEvaluator(other, failures, sampled.map(term -> term.with(other)), policy, seed, fanout);
    }

    @Override
    public EmulatorEvaluator withPending(Matrix inputs) {
        return with(emulator.withPending(inputs));
    }

    @Override
    public EmulatorEvaluator tightened(double[] tightening) {
        return with(sampled.tightened(tightening));
    }

    /** Many limits share their draws, since the error in each then matters less to the cost. */
    private int shared(int draws) {
        return draws
                / (int) Math.sqrt(Math.max(1, tradeoff().first().constraints().size()));
    }

    @Override
    public EmulatorEvaluator focusedOn(List<double[]> designs, boolean fine) {
        int draws = fine ? shared(policy.fineDraws()) : policy.roughDraws();
        long stream = RandomStreams.derive(seed, fine ? "answer" : "steering", emulator.runs());
        return with(sampled.on((part, side, level) -> {
            EmulatedStatistic plain = EmulatedStatistic.of(
                    emulator,
                    failures,
                    part,
                    side,
                    ImportanceDensity.standard(emulator.dimension()),
                    part.kind() == Statistic.Kind.MEAN
                            ? draws / MEAN_DIVISOR
                            : (SampledGoal.isTail(part) ? policy.roughDraws() : draws) / 2,
                    stream);
            if (!SampledGoal.isTail(part)) {
                return plain;
            }
            ImportanceDensity density = ImportanceDensity.mixture(designs.stream()
                    .map(design ->
                            plain.density(design, level, Normal.Z95, fine ? 1 : shared(draws) / (double) draws, stream))
                    .toList());
            int least = fine ? draws : shared(draws);
            double wanted = density.shares().length > designs.size() || Double.isNaN(level)
                    ? least
                    : HITS / Math.min(level, 1 - level);
            if (fine && part.isProbability() && level < 0.5) {
                EmulatedStatistic rough = plain.on(density, policy.roughDraws(), stream);
                if (designs.stream()
                        .allMatch(design -> rough.at(design, Normal.Z95).upper() < level / SLACK)) {
                    return rough;
                }
            }
            return plain.on(density, (int) Vectors.clamp(wanted, least, MAX_RAISE * draws), stream);
        }));
    }

    /**
     * A verdict scales the 95% interval. Bounds grow faster than in proportion, since a whole region can come into
     * doubt at once, so a cautious search must look as far out as the verdict will.
     */
    @Override
    public double standardErrors(Ranking ranking) {
        return ranking.margin() > 0 ? Math.max(Normal.Z95, ranking.margin()) : ranking.standardErrors();
    }

    @Override
    public List<Evaluation> at(Matrix designs, double standardErrors) {
        return at(new SampledStatistic.Query(designs, standardErrors, false));
    }

    @Override
    public List<Evaluation> nearby(Matrix designs, double margin) {
        return at(new SampledStatistic.Query(designs, margin, true));
    }

    private List<Evaluation> at(SampledStatistic.Query query) {
        double[] chances = failures.atDesigns(query.designs());
        List<List<Estimate>> figures = sampled.at(query);
        return IntStream.range(0, chances.length)
                .mapToObj(i ->
                        new Evaluation(query.designs().row(i), figures.get(i), query.standardErrors(), 0, chances[i]))
                .toList();
    }

    @Override
    public EmulatorEvaluator thinned() {
        return with(sampled.map(term -> SampledGoal.isTail(term.statistic())
                ? term.on(term.density(), term.draws().weights().length / THINNING, seed)
                : term));
    }

    @Override
    public double[] mostInformative(int statistic, double[] design, long stream) {
        EmulatedStatistic part = Collections.max(
                sampled.terms().get(statistic),
                Comparator.comparing((EmulatedStatistic one) -> SampledGoal.isTail(one.statistic()))
                        .thenComparing(one -> one.statistic().kind()));
        double level = SampledGoal.level(tradeoff().first(), statistic, part.statistic());
        return part.on(
                        SampledGoal.isTail(part.statistic())
                                ? part.density(design, level, Normal.Z95, stream)
                                : ImportanceDensity.standard(emulator.dimension()),
                        policy.roughDraws(),
                        stream)
                .mostInformative(design, level);
    }

    /** One design's blocks are tasks; of several designs, each is one. */
    @Override
    public List<Measurement> measure(Matrix designs, Ranking ranking) {
        double standardErrors = Math.max(Normal.Z95, ranking.margin());
        List<Statistic> statistics = tradeoff().statistics();
        int[] sides = tradeoff().worseSides();
        Measuring job = new Measuring(
                statistics,
                sides,
                IntStream.range(0, sides.length)
                        .mapToObj(s -> new EmulatedFigures(
                                emulator,
                                failures,
                                statistics.get(s).parts(),
                                statistics.get(s).parts().stream()
                                        .mapToInt(part -> sides[s])
                                        .toArray(),
                                shared(policy.blockDraws()),
                                policy.blocks(),
                                standardErrors,
                                RandomStreams.derive(seed, "measure", s)))
                        .toList(),
                Vectors.of(
                        sides.length,
                        s -> SampledGoal.isChanceConstraint(tradeoff().first(), s)
                                ? SampledGoal.level(tradeoff().first(), s, statistics.get(s)) / SLACK
                                : 0));
        List<List<Estimate>> figures = designs.rows() == 1
                ? List.of(job.at(designs.row(0), fanout))
                : fanout.forWork(job.parts().get(0).seconds() * designs.rows())
                        .map(
                                "emulated figures",
                                job,
                                designs.rows(),
                                (shared, i) -> shared.at(designs.row(i), Fanout.LOCAL));
        return IntStream.range(0, designs.rows())
                .mapToObj(i -> verdicts(designs.row(i), figures.get(i), ranking))
                .toList();
    }

    private record Measuring(List<Statistic> statistics, int[] sides, List<EmulatedFigures> parts, double[] slight)
            implements Serializable {
        List<Estimate> at(double[] design, Fanout fanout) {
            return IntStream.range(0, sides.length)
                    .mapToObj(s -> {
                        EmulatedFigures job = parts.get(s);
                        List<Estimate> found = job.asNeeded(design, slight[s], fanout);
                        Estimate whole = statistics
                                .get(s)
                                .combine(part -> EmulatedFigures.ofEvent(
                                        part,
                                        sides[s],
                                        found.get(job.statistics().indexOf(part))));
                        double share = Normal.Z95 / job.standardErrors();
                        return share == 1
                                ? whole
                                : new Estimate(
                                        whole.estimate(),
                                        whole.estimate() + share * (whole.lower() - whole.estimate()),
                                        whole.estimate() + share * (whole.upper() - whole.estimate()));
                    })
                    .toList();
        }
    }

    private Measurement verdicts(double[] design, List<Estimate> figures, Ranking ranking) {
        return Measurement.of(
                tradeoff(),
                ConstraintChecks.ifMet(design, tradeoff().first(), figures, ranking::tolerance, ranking.confidence()),
                figures);
    }

    @Override
    public Measurement withScatteredFailures(Measurement measured, Ranking ranking, Journal journal) {
        double[] design = measured.optimum().design();
        List<Statistic> statistics = tradeoff().statistics();
        int[] sides = tradeoff().worseSides();
        if (statistics.stream().anyMatch(Statistic::isProbability)) {
            failures.scattered().report(design, journal);
        }
        return verdicts(
                design,
                IntStream.range(0, sides.length)
                        .mapToObj(s -> failures.scattered()
                                .counted(
                                        design,
                                        statistics.get(s),
                                        sides[s],
                                        measured.figures().get(s)))
                        .toList(),
                ranking);
    }
}
