package dev.plumb.sampling;

import dev.plumb.manifold.ChainSettings;
import dev.plumb.manifold.Manifold;
import dev.plumb.manifold.Pca;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * What was learnt of a table for making new rows, and how far to trust those.
 *
 * @param manifold the diffusion-maps basis of the first block
 * @param moves that of each group
 * @param outcome empty if nothing was asked of any column
 * @param concentration d²: the mean squared distance from a new row to the one that it started from, over the rows'
 *     own squared length, in whitened coordinates. It is 0 for copies, and about 2 for unrelated rows
 */
public record Sampling(
        TableSampler sampler,
        Manifold manifold,
        int blocks,
        List<List<String>> groups,
        List<MoveSettings> moves,
        Coverage coverage,
        double concentration,
        Optional<Conditioner.Outcome> outcome) {
    /** New rows are near-copies if their novelty is under this; heuristic. */
    private static final double NEAR_COPIES = 0.35;
    /** Samples over which d² is taken; heuristic. */
    private static final int SAMPLES = 4;

    /**
     * How to make rows.
     *
     * @param groups whether to look for independent groups of columns
     * @param fixedChains whether the chains' settings are the user's own, so that no other move is tried
     */
    public record Settings(FitSettings fitting, boolean groups, boolean fixedChains, long rows) {}

    public static Sampling learn(
            Runs whole, Settings settings, Optional<Request> request, Fanout fanout, Journal journal) {
        FitSettings fitting = settings.fitting();
        Runs table = request.map(asked -> Conditioner.rowsFor(whole, asked, fitting, journal))
                .orElse(whole);
        List<Group> groups = journal.time("groups", () -> Group.of(table, settings.groups(), fitting.seed()));
        List<List<Block>> blocks = groups.stream()
                .map(group -> group.blocks(fitting.manifold().blockRows(), fitting.seed()))
                .toList();
        Manifold manifold = journal.time(
                "manifold",
                () -> Manifold.learn(
                        blocks.stream()
                                .map(own -> own.get(0).points())
                                .reduce(Matrix::beside)
                                .orElseThrow(),
                        fitting.manifold()));
        List<MoveChoice> choices = new ArrayList<>();
        List<TableSampler.Part> parts = new ArrayList<>();
        for (int g = 0; g < groups.size(); g++) {
            List<Block> own = blocks.get(g);
            double epsilon =
                    groups.size() == 1 ? manifold.epsilon() : fitting.manifold().epsilon();
            List<MoveSettings> moves = settings.fixedChains()
                    ? List.of(MoveSettings.diffusion(
                            fitting.chains().steps(), fitting.manifold().basisSize()))
                    : groups.size() == 1
                            ? MoveChoice.all(manifold, fitting.chains())
                            : MoveChoice.local(own.get(0).points().rows());
            BlockSamplers blockSamplers = new BlockSamplers(own.get(0), epsilon, fitting.chains());
            MoveChoice choice = journal
                    .time(
                            "choice",
                            () -> MoveChoice.ranked(
                                    new Folds(own.get(0), moves, epsilon, fitting.chains(), fitting.seed()), fanout))
                    .stream()
                    .filter(one -> blockSamplers.of(one.move()).isPresent())
                    .findFirst()
                    .orElseThrow();
            BlockSampler first = blockSamplers.of(choice.move()).orElseThrow();
            ChainSettings chains = fitting.chains();
            choices.add(choice);
            parts.add(new TableSampler.Part(
                    groups.get(g).places(),
                    choice.move().steps() == 0 || own.size() == 1
                            ? own.stream()
                                    .map(block -> own.size() == 1 ? first : first.on(block))
                                    .toList()
                            : fanout.map(
                                    "basis",
                                    own,
                                    own.size(),
                                    (shared, b) -> new BlockSamplers(shared.get(b), epsilon, chains)
                                            .of(choice.move())
                                            .orElseThrow()),
                    null));
        }
        TableSampler plain = new TableSampler(table.space(), parts, null, settings.rows(), fitting.seed());
        Optional<Conditioner.Outcome> outcome = request.map(asked ->
                journal.time("targets", () -> new Conditioner(table, plain, fitting, fanout, journal).to(asked)));
        Coverage coverage =
                Coverage.mean(choices.stream().map(MoveChoice::coverage).toList());
        if (coverage.novelty() < NEAR_COPIES && groups.size() == 1 && request.isEmpty()) {
            journal.warn("the new rows are near-copies of the table's: they lie " + Text.number(coverage.novelty(), 2)
                    + " times as far from it as true new rows would");
        }
        TableSampler sampler = outcome.map(Conditioner.Outcome::sampler).orElse(plain);
        return new Sampling(
                sampler,
                manifold,
                blocks.get(0).size(),
                groups.stream().map(group -> group.space().names()).toList(),
                sampler.parts().stream()
                        .map(part -> part.blockSamplers().get(0).move())
                        .toList(),
                coverage,
                concentration(parts, fitting.seed()),
                outcome);
    }

    /** The groups' own d², weighted by their ranks. */
    private static double concentration(List<TableSampler.Part> parts, long seed) {
        double moved = 0;
        double whole = 0;
        for (TableSampler.Part part : parts) {
            BlockSampler blockSampler = part.blockSamplers().get(0);
            Pca pca = Pca.of(blockSampler.block().points());
            Matrix own = pca.whiten(blockSampler.block().points());
            for (int sample = 0; sample < SAMPLES; sample++) {
                Matrix gaps = pca.whiten(blockSampler.sample(RandomStreams.derive(seed, "concentration", sample)));
                gaps.addScaled(-1, own);
                moved += Vectors.dot(gaps.data(), gaps.data());
                whole += Vectors.dot(own.data(), own.data());
            }
        }
        return whole > 0 ? moved / whole : 0;
    }
}
