package dev.plumb.report;

import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Reliability;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.Text;
import dev.plumb.problem.Variable;
import dev.plumb.search.BestPossible;
import dev.plumb.study.StudySection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;

/** The top of every report: the answer, and how far to trust it. */
public final class AnswerSection {
    public static final String FILE = "report.html";

    private static final String EXACT = "exact";
    private static final String NARROW = "the same to these digits";

    private AnswerSection() {}

    /** Starts a page. {@code basis} says, in a sentence or two, what the figures rest on. */
    public static Page page(
            DesignSpace space,
            Goal goal,
            Optimum optimum,
            BestPossible bestPossible,
            String basis,
            List<String> warnings) {
        Page page = new Page(
                (goal.maximize() ? "Maximise " : "Minimise ") + goal.objective().text());
        List<String> objective = cells(goal, 0, optimum.objective());
        String value = goal.objective().text() + " is " + objective.get(0)
                + (List.of(EXACT, NARROW).contains(objective.get(1))
                        ? ""
                        : " (95% interval: " + objective.get(1) + ")");
        boolean undecided =
                optimum.constraints().stream().anyMatch(verdict -> verdict.status() == Optimum.Status.UNDECIDED);
        if (!optimum.feasible()) {
            page.verdict(
                    Page.Tone.BAD,
                    (Double.isInfinite(optimum.objective().estimate())
                                    ? "No design was found at which the objective is always defined."
                                    : "No design was found that meets the constraints.")
                            + " This is the closest; there, " + value + ".");
        } else {
            page.verdict(
                    warnings.isEmpty() && !undecided && !bestPossible.notable() ? Page.Tone.GOOD : Page.Tone.CAUTION,
                    "At the best design, " + value
                            + (goal.constraints().isEmpty()
                                    ? "."
                                    : undecided
                                            ? ". The runs cannot tell whether every constraint is met."
                                            : ", and every constraint is met.")
                            + bestPossible
                                    .advice(goal, optimum)
                                    .map(text -> " " + text)
                                    .orElse("")
                            + (warnings.isEmpty() ? "" : " Read the warnings before you rely on it."));
        }
        return addTrust(addDesign(page, space, goal, optimum), basis, warnings);
    }

    /** Adds a design, and how each constraint stands there. */
    static Page addDesign(Page page, DesignSpace space, Goal goal, Optimum optimum) {
        page.table(
                List.of("Design variable", "Value", "Allowed"),
                IntStream.range(0, space.chosen().size())
                        .mapToObj(k ->
                                List.of(space.get(k).name(), shown(space, optimum.design(), k), allowed(space.get(k))))
                        .toList());
        if (!goal.constraints().isEmpty()) {
            page.table(List.of("Constraint", "Estimate", "95% interval", "Verdict"), constraintRows(goal, optimum));
        }
        List<List<String>> governed = IntStream.rangeClosed(
                        0, goal.constraints().size())
                .boxed()
                .flatMap(s -> optimum
                        .governing(s)
                        .map(scenario -> List.of(
                                s == 0
                                        ? goal.objective().text()
                                        : goal.constraints().get(s - 1).text(),
                                new Scenarios(space).describe(scenario)))
                        .stream())
                .toList();
        return governed.isEmpty()
                ? page
                : page.paragraph("Each figure is taken at its own worst load case and interval values.")
                        .table(List.of("", "Worst at"), governed);
    }

    static Page addTrust(Page page, String basis, List<String> warnings) {
        page.heading("How far to trust it").paragraph(basis);
        return warnings.isEmpty()
                ? page.paragraph("There are no warnings.")
                : page.paragraph("Warnings:").list(warnings);
    }

    /** Adds the results of fresh runs made at the best design. */
    public static Page addCheck(Page page, Goal goal, Optimum checked, int runs, boolean nearLimitState) {
        List<List<String>> rows =
                new ArrayList<>(List.of(checkRow(goal, 0, goal.objective().text(), checked.objective(), false)));
        for (int c = 0; c < checked.constraints().size(); c++) {
            Optimum.Verdict own = checked.constraints().get(c);
            if (!own.satisfied() || own.value().lower() != own.value().upper()) {
                rows.add(checkRow(goal, 1 + c, own.constraint().text(), own.value(), !own.satisfied()));
            }
        }
        return page.heading("Checked by " + runs + (runs == 1 ? " fresh run" : " fresh runs"))
                .paragraph((nearLimitState
                                ? "These runs were made after the design was chosen, at random inputs that put it near its limits. The figures are the emulator's from before those runs, moved by its errors at them."
                                : "These runs were made at the best design after it was chosen, and took no part in choosing it.")
                        + " They are evidence for the verdict above, which is the one to quote.")
                .table(List.of("", "By these runs alone", "95% interval", ""), rows);
    }

    private static List<String> checkRow(Goal goal, int statistic, String text, Estimate value, boolean refuted) {
        List<String> cells = cells(goal, statistic, value);
        return List.of(text, cells.get(0), cells.get(1), refuted ? "refuted" : "");
    }

    static String shown(DesignSpace space, double[] design, int variable) {
        return space.applies(variable, design) ? shown(space.get(variable), design[variable]) : "does not apply";
    }

    private static String shown(Variable variable, double value) {
        return variable.categorical() ? variable.shown(value).toString() : Text.number(value);
    }

    private static String allowed(Variable variable) {
        if (variable.fixed()) {
            return "fixed";
        }
        return variable.values().length > 0
                ? Text.list(Arrays.stream(variable.values())
                        .mapToObj(value -> shown(variable, value))
                        .toList())
                : Text.number(variable.lower()) + " to " + Text.number(variable.upper());
    }

    private static List<List<String>> constraintRows(Goal goal, Optimum optimum) {
        return IntStream.range(0, optimum.constraints().size())
                .mapToObj(c -> {
                    Optimum.Verdict verdict = optimum.constraints().get(c);
                    List<String> cells = cells(goal, 1 + c, verdict.value());
                    return List.of(
                            verdict.constraint().text(),
                            cells.get(0),
                            cells.get(1),
                            StudySection.word(verdict.status())
                                    + (verdict.tolerance() > 0
                                            ? " (tolerance " + Text.number(verdict.tolerance(), 2) + ")"
                                            : ""));
                })
                .toList();
    }

    /** The estimate and the interval of one of the goal's statistics. */
    static List<String> cells(Goal goal, int statistic, Estimate value) {
        Optional<String> rare = Reliability.of(goal, statistic, value).flatMap(Reliability::text);
        DoubleFunction<String> shown = rare.isPresent() ? Text::probability : number -> Text.number(number, 4);
        Estimate asked = goal.statistics().get(statistic).shown(value);
        return List.of(
                shown.apply(asked.estimate()),
                shown.apply(asked.lower()).equals(shown.apply(asked.upper())) && rare.isEmpty()
                        ? (asked.lower() == asked.upper() ? EXACT : NARROW)
                        : asked.lower() == asked.upper()
                                ? EXACT
                                : shown.apply(asked.lower()) + " to " + shown.apply(asked.upper())
                                        + rare.map(text -> "; " + text).orElse(""));
    }
}
