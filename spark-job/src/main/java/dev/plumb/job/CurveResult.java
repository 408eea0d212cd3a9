package dev.plumb.job;

import dev.plumb.analysis.CurveAnalysis;
import dev.plumb.analysis.CurveBands;
import dev.plumb.emulator.FidelityFitter;
import dev.plumb.formula.Formulas;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.table.LazyRows;
import dev.plumb.numeric.Normal;
import dev.plumb.probability.Requirement;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Run;
import dev.plumb.problem.ScreenedModel;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Tradeoff;
import dev.plumb.report.CurveSection;
import dev.plumb.report.Page;
import dev.plumb.study.Study;
import dev.plumb.study.table.CurveTable;
import dev.plumb.study.table.TableStudy;
import dev.plumb.surrogate.FitSettings;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The bands of a study's curves at its answer, as curves.csv and as a part of the report. None if it has no curves. */
public record CurveResult(List<CurveBands> bands) {
    static final String FILE = "curves.csv";
    static final CurveResult NONE = new CurveResult(List.of());

    /** Runs for the bands of a model that is searched directly, but is not of formulas; heuristic. */
    private static final int RUNS = 1000;

    /** An optimum's design, in the scenario that governs its first constraint that has one, or else its objective. */
    static double[] design(Optimum optimum) {
        return IntStream.concat(IntStream.rangeClosed(1, optimum.constraints().size()), IntStream.of(0))
                .mapToObj(optimum::governing)
                .flatMap(Optional::stream)
                .findFirst()
                .orElse(optimum.design());
    }

    /** The events and bounds of some goals. */
    static List<Requirement> limits(Tradeoff tradeoff) {
        return tradeoff.goals().stream()
                .flatMap(goal -> Requirement.in(goal, name -> true).stream())
                .toList();
    }

    /** Formulas are run afresh, and so is a model too cheap for its runs to be kept. Any other is emulated from its runs. */
    static CurveResult ofModel(
            Study study,
            Simulation simulation,
            List<Run> made,
            double[] design,
            List<Requirement> limits,
            Journal journal) {
        if (study.curves().names().isEmpty()) {
            return NONE;
        }
        CurveAnalysis analysis = CurveAnalysis.of(study.curves(), limits, study.seed());
        boolean free = ScreenedModel.unwrap(simulation.model()) instanceof Formulas;
        List<Run> runs = Fidelity.of(simulation.space()).truth(made);
        if (!free && runs.size() < Math.min(made.size(), FidelityFitter.FEWEST_ALONE)) {
            journal.note("the runs at the last level are too few for curves.csv");
            return NONE;
        }
        return new CurveResult(journal.time(
                "curves",
                () -> free || runs.isEmpty()
                        ? analysis.ofModel(simulation, design, free ? Long.MAX_VALUE : RUNS)
                        : analysis.ofRuns(simulation, runs, design)));
    }

    static CurveResult ofTable(
            CurveTable curves,
            TableStudy table,
            double[] design,
            List<Requirement> limits,
            FitSettings fitting,
            Fanout fanout,
            Journal journal) {
        return curves.values().isEmpty()
                ? NONE
                : new CurveResult(journal.time(
                        "curves",
                        () -> CurveAnalysis.of(curves.curves(), limits, fitting.seed())
                                .ofTable(
                                        table.runs(),
                                        curves.inRows(Arrays.stream(
                                                        table.observed().rows())
                                                .mapToObj(
                                                        table.observed().table().rows()::get)
                                                .toList()),
                                        design,
                                        fitting,
                                        fanout)));
    }

    Page addTo(Page page) {
        return CurveSection.add(page, bands);
    }

    /** A row for each curve and point. The interval is that of the mean. */
    public LazyRows rows() {
        List<List<Object>> rows = bands.stream()
                .flatMap(own -> IntStream.range(0, own.axis().size())
                        .mapToObj(t -> List.<Object>of(
                                own.name(),
                                own.axis().at()[t],
                                own.mean()[t],
                                own.mean()[t] - Normal.Z95 * own.error()[t],
                                own.mean()[t] + Normal.Z95 * own.error()[t],
                                own.quantiles().get(0, t),
                                own.quantiles().get(1, t),
                                own.quantiles().get(2, t))))
                .toList();
        return new LazyRows(
                List.of("curve", "at", "mean", "lower", "upper", "q05", "q50", "q95"), rows.size(), rows::get);
    }

    public void write(OutputFolder out) {
        if (!bands.isEmpty()) {
            out.write(FILE, rows());
        }
    }
}
