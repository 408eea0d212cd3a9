package dev.plumb.analysis;

import dev.plumb.numeric.Matrix;
import dev.plumb.probability.rare.EventReliability;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The findings at one design, or over many. */
public record Analysis(InputLaw law, List<EventReliability> events, List<OutputSummary> outputs) {
    /** A learnt interval is wide if it spans more than this factor; heuristic. */
    private static final double WIDE = 1.5;

    /** An event's most likely failing point, by name and in the inputs' own units. Empty if none is known. */
    public Map<String, Double> designPoint(EventReliability event) {
        Map<String, Double> point = new LinkedHashMap<>();
        if (event.normals().length > 0) {
            double[] inputs = (event.range().exists()
                            ? InputLaw.at(law.space(), event.range().worstAt())
                            : law)
                    .inputs(Matrix.ofRow(event.normals()))
                    .row(0);
            Arrays.stream(law.space().visible())
                    .forEach(column -> point.put(law.space().names().get(column), inputs[column]));
        }
        return point;
    }

    /** Warns of whatever limits findings that were learnt from runs. */
    public Analysis reported(Journal journal) {
        return reported(WIDE, "more runs would narrow that", journal);
    }

    /** The same, where an event's interval should span at most this factor. */
    Analysis reported(double wide, String remedy, Journal journal) {
        for (EventReliability event : events) {
            Estimate failure = event.failure();
            if (failure.estimate() == 0 && failure.upper() > 0) {
                journal.warn("no failure of " + Text.quote(event.text())
                        + " was found, so its chance is only known to be under " + Text.number(failure.upper(), 2));
            } else if (failure.upper() > wide * failure.lower()) {
                journal.warn("the failure probability of " + Text.quote(event.text()) + " is only known to lie between "
                        + Text.number(failure.lower(), 3) + " and " + Text.number(failure.upper(), 3) + "; " + remedy);
            }
        }
        outputs.stream()
                .filter(output -> output.undefined() > 0)
                .forEach(output -> journal.warn(Text.quote(output.name()) + " has no value in "
                        + Text.percent(output.undefined()) + " of the draws; its distribution leaves those out"
                        + (output.undefined() > Sensitivity.MAX_UNDEFINED ? ", and it gets no Sobol indices" : "")));
        if (!law.independent()) {
            journal.warn(dependence());
        }
        return this;
    }

    /** What the indices mean if the inputs are not independent. */
    public String dependence() {
        return law.varied().size() > 0 && law.allowed().isConstrained()
                ? "constraints tie the design variables together: an index is that of changing one variable while the others give way to keep the constraints"
                : "the inputs are not independent: a first-order index includes what an input tells of the others, and a total index only what no other input tells, so it may be the smaller";
    }
}
