package dev.plumb.study.method;

import dev.plumb.formula.Formulas;
import dev.plumb.problem.ScreenedModel;
import dev.plumb.problem.Simulation;
import dev.plumb.search.ArrowHurwiczSolver;
import dev.plumb.search.DirectSettings;
import dev.plumb.search.SampleAverageSolver;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.SphericalRadialSolver;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import dev.plumb.study.model.TimedModel;

/** Reads the settings of the three gradient methods. */
public final class SolverBlocks {
    /** By default at most a tenth of the budget checks the answer (heuristic). */
    private static final int CHECK_DIVISOR = 10;

    /** A model that is not formulas costs more, so it gets a tenth of the usual checking runs (heuristic). */
    private static final int COSTLY_CHECK_DIVISOR = 10;

    /** A standard error needs two runs. */
    private static final int MIN_CHECK = 2;

    /** The default number of draws for sample-average's fixed schedule (heuristic). */
    private static final int FIXED_SAMPLES = 10_000;

    private enum Gradient {
        CONVOLUTION,
        FINITE_DIFFERENCE
    }

    private SolverBlocks() {}

    /** The most model runs to spend; Long.MAX_VALUE if the study sets no budget. */
    public static long budget(Study study) {
        return study.root().has("budget") ? study.root().whole("budget", 0) : Long.MAX_VALUE;
    }

    /** Whether a study that chooses its runs refills each slot at once. The key is recorded only if it is given. */
    public static boolean asynchronous(Study study) {
        StudySection learn = study.root().child("learn");
        return learn.has("asynchronous") && learn.flag("asynchronous", false);
    }

    private static DirectSettings shared(Study study, Simulation simulation) {
        long check = Math.min(
                budget(study) / CHECK_DIVISOR,
                DirectSettings.DEFAULT.check()
                        / (ScreenedModel.unwrap(simulation.model()) instanceof Formulas ? 1 : COSTLY_CHECK_DIVISOR));
        return new DirectSettings(
                study.root().integer("check", (int) Math.max(MIN_CHECK, check)),
                study.root().number("confidence", SearchSettings.DEFAULT_CONFIDENCE),
                budget(study) - (study.root().has("budget") ? TimedModel.spent(simulation) : 0),
                study.seed());
    }

    public static SphericalRadialSolver sphericalRadial(Study study, Simulation simulation) {
        StudySection section = study.root().child("spherical-radial");
        SphericalRadialSolver defaults = SphericalRadialSolver.DEFAULT;
        return new SphericalRadialSolver(
                section.integer("directions", defaults.directions()),
                section.integer("modes", defaults.modes()),
                section.integer("iterations", defaults.iterations()),
                shared(study, simulation));
    }

    public static SampleAverageSolver sampleAverage(Study study, Simulation simulation) {
        StudySection section = study.root().child("sample-average");
        SampleAverageSolver defaults = SampleAverageSolver.DEFAULT;
        SampleAverageSolver.Schedule schedule = section.choice("schedule", defaults.schedule());
        return new SampleAverageSolver(
                schedule,
                section.number("reduction", defaults.reduction()),
                section.integer("first-samples", defaults.firstSamples()),
                section.integer("first-iterations", defaults.firstIterations()),
                section.integer("stages", defaults.stages()),
                section.integer(
                        "samples",
                        schedule == SampleAverageSolver.Schedule.FIXED ? FIXED_SAMPLES : defaults.mostSamples()),
                section.number("eta", defaults.eta()),
                shared(study, simulation));
    }

    public static ArrowHurwiczSolver arrowHurwicz(Study study, Simulation simulation) {
        StudySection section = study.root().child("arrow-hurwicz");
        ArrowHurwiczSolver defaults = ArrowHurwiczSolver.DEFAULT;
        return new ArrowHurwiczSolver(
                section.integer("replicas", defaults.replicas()),
                section.integer("steps", defaults.steps()),
                section.choice("gradient", Gradient.CONVOLUTION) == Gradient.CONVOLUTION,
                section.choice("kernel", defaults.kernel()),
                section.number("width", defaults.width()),
                shared(study, simulation));
    }
}
