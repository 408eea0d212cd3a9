package dev.plumb.study.method;

import dev.plumb.io.storage.Limits;
import dev.plumb.manifold.ChainSettings;
import dev.plumb.manifold.ManifoldSettings;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.ValueRange;
import dev.plumb.search.SearchSettings;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import dev.plumb.surrogate.Assumptions;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.FitSettings;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the settings for fitting a surrogate and searching it. */
public final class SurrogateBlocks {
    private static final int PAPER_SAMPLES = ChainSettings.PAPER.samples();

    /** Ghanem and Soize compare the bare estimate with the bound, which is a confidence of one half. */
    private static final double PAPER_CONFIDENCE = 0.5;

    /** Heap for each design of the grid, and for each of its variables and statistics (heuristic). */
    private static final double BYTES_PER_DESIGN = 300;

    private static final int BYTES_PER_VARIABLE = 70;
    private static final int BYTES_PER_STATISTIC = 60;

    private enum Noise {
        AUTO,
        NONE,
        SOME
    }

    private SurrogateBlocks() {}

    public static FitSettings fit(Study study) {
        Estimator estimator = study.root().choice("estimator", Estimator.AUTO);
        FitSettings defaults = FitSettings.of(estimator, study.seed());
        StudySection manifold = study.root().child("manifold");
        StudySection chains = study.root().child("chains");
        ChainSettings usual = defaults.chains();
        int count = chains.integer("count", usual.count());
        int samples = estimator == Estimator.PAPER ? (PAPER_SAMPLES + count - 1) / Math.max(1, count) : usual.samples();
        return new FitSettings(
                estimator,
                new ManifoldSettings(
                        manifold.number("epsilon", 0),
                        manifold.integer("basis-size", 0),
                        manifold.integer("block-rows", defaults.manifold().blockRows())),
                new ChainSettings(
                        count,
                        chains.integer("steps", usual.steps()),
                        chains.integer("samples", samples),
                        chains.number("damping", usual.damping()),
                        chains.number("step-size", 0),
                        usual.held()),
                defaults.seed(),
                assumptions(study.root()));
    }

    /** Only what is given is recorded, since a new default would change the fingerprint of stored runs. */
    public static Assumptions assumptions(StudySection root) {
        StudySection given = root.child("ranges");
        Map<String, ValueRange> ranges = new TreeMap<>();
        for (String name : given.keys()) {
            if (given.isMapping(name)) {
                StudySection ends = given.child(name).allowing("min", "max");
                ValueRange range = ValueRange.given(
                        Math.max(-ValueRange.UNLIMITED, ends.number("min", Double.NEGATIVE_INFINITY)),
                        Math.min(ValueRange.UNLIMITED, ends.number("max", Double.POSITIVE_INFINITY)));
                InputException.require(range.least() < range.most(), ends.name("max"), "above min", range.most());
                ranges.put(name, range);
            } else if (!given.isList(name) && given.text(name).equalsIgnoreCase("any")) {
                ranges.put(name, ValueRange.ANY);
            } else {
                throw new InputException(given.name(name) + " must be any, or a mapping such as {min: 0, max: 100}");
            }
        }
        Noise noise = root.has("noise") ? root.choice("noise", Noise.AUTO) : Noise.AUTO;
        return new Assumptions(noise == Noise.NONE, noise == Noise.SOME, ranges);
    }

    /** Refuses a fit and search that would not fit the heap. Tasks count too, unless they run on a cluster. */
    public static void requireHeap(
            FitSettings fitting, SearchSettings searching, DesignSpace space, Goal goal, int rows, int responses) {
        String master = System.getProperty("spark.master", "local[*]");
        Matcher threads = Pattern.compile("local\\[(\\d{1,4})").matcher(master);
        int tasks = threads.lookingAt()
                ? Integer.parseInt(threads.group(1))
                : master.startsWith("local[") ? Runtime.getRuntime().availableProcessors() : 1;
        double grid = goal.narrow(space).gridSize(searching.gridPoints())
                * (BYTES_PER_DESIGN
                        + BYTES_PER_VARIABLE * space.size()
                        + BYTES_PER_STATISTIC * goal.statistics().size());
        Limits.requireHeap(grid, "the grid", "lower grid.points");
        Limits.requireHeap(
                grid + fitting.heap(rows, space.size(), responses, tasks),
                "learning " + rows + " rows",
                "use fewer responses or chains.count, or --estimator manifold");
    }

    /** The settings of the search. With the estimator paper, constraints have no safety margin by default. */
    public static SearchSettings search(Study study, DesignSpace space, Estimator estimator) {
        int points = study.root().child("grid").integer("points", estimator.gridPoints(space));
        space.gridSize(points);
        return new SearchSettings(
                points,
                study.root()
                        .number(
                                "confidence",
                                estimator == Estimator.PAPER ? PAPER_CONFIDENCE : SearchSettings.DEFAULT_CONFIDENCE),
                study.seed(),
                study.root().has("next")
                        ? study.root().child("next").integer("count", SearchSettings.DEFAULT_SUGGESTIONS)
                        : SearchSettings.DEFAULT_SUGGESTIONS);
    }
}
