package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Reliability;
import dev.plumb.problem.Text;
import dev.plumb.search.BestPossible;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.DoubleFunction;

/** The few lines that a finished job prints, all taken from its result.json. */
public final class Summary {
    /** The inputs that are listed for each output; heuristic. */
    private static final int MAX_INPUTS = 6;

    private Summary() {}

    public static void print(JsonNode result, PrintWriter out) {
        if (result.has("optimum")) {
            optimum(result, out);
        }
        if (result.has("parameters")) {
            CalibrationResult.print(result, out);
        }
        if (result.has("reliability")) {
            analysis(result, out);
        }
        if (result.at("/check/runs").asInt() > 0) {
            out.println("Checked by " + result.at("/check/runs")
                    + (result.at("/check/runs").asInt() == 1 ? " fresh run" : " fresh runs")
                    + (result.at("/check/nearLimitState").asBoolean() ? " near the limit state" : "")
                    + (result.at("/check/design").equals(result.at("/optimum/design"))
                            ? ""
                            : ", at the design from before they moved it")
                    + ": " + evidence(result.path("check")) + ".");
        }
        for (JsonNode price : result.at("/solver/multipliers")) {
            out.println("Price of " + price.path("constraint").asText() + ": " + estimate(price));
        }
        if (result.has("suggested")) {
            int planned = result.at("/suggested/inFirstPlan").asInt();
            out.println("Suggested " + result.at("/suggested/runs") + " runs in next.csv"
                    + (planned > 0
                            ? "; " + planned + " are spread out, since the runs so far are too few to steer by"
                            : "")
                    + ". Fill in their results, and add that file to --data.");
        }
        if (result.has("rows")) {
            sample(result, out);
        }
        out.println("Method: " + result.path("method").asText() + ", from " + result.path("evaluations") + " runs"
                + (result.path("givenRuns").asLong() > 0 ? " and " + result.get("givenRuns") + " that were given" : "")
                + (result.path("budgetLeft").asLong() > 0
                        ? ", with " + result.get("budgetLeft") + " of the budget left."
                        : "."));
        FidelityResult.lines(result.path("fidelity")).forEach(line -> out.println("  " + line));
        if (result.at("/estimator/reason").isTextual()) {
            out.println("Estimator: " + result.at("/estimator/name").asText() + ", since "
                    + result.at("/estimator/reason").asText() + ".");
        }
        validation(result.at("/validation/errors"), out);
        if (!result.path("warnings").isEmpty()) {
            out.println("Warnings: " + result.path("warnings").size() + ", listed in result.json.");
        }
    }

    private static void optimum(JsonNode result, PrintWriter out) {
        JsonNode optimum = result.path("optimum");
        out.println(
                result.path("status").asText().equals(Result.INFEASIBLE)
                        ? optimum.path("objective").has("estimate")
                                ? "No design was found that meets the constraints. The closest:"
                                : "No design was found at which the objective is always defined. The closest:"
                        : result.has("front")
                                ? "The front has " + result.get("front").size() + " designs, in front.csv. Its knee:"
                                : "Best design:");
        List<String> names = new ArrayList<>();
        optimum.path("design").fieldNames().forEachRemaining(names::add);
        int width = names.stream().mapToInt(String::length).max().orElse(0);
        for (String name : names) {
            JsonNode value = optimum.path("design").path(name);
            out.println(
                    "  " + name + " ".repeat(width - name.length()) + (value.isNull() ? " " : " = ") + value(value));
        }
        out.println(optimum.path("basis").asText().equals("predicted") ? "Predicted there:" : "Measured there:");
        figures(optimum, out);
        if (optimum.has("chanceOfRunning")) {
            out.println("  chance of running: "
                    + Text.percent(optimum.get("chanceOfRunning").asDouble()));
        }
        if (optimum.path("unfinished").asBoolean()) {
            out.println(BestPossible.advice(
                    optimum.at("/objective/text").asText(),
                    optimum.at("/objective/estimate").asDouble(),
                    optimum.path("bestPossible").asDouble()));
        }
    }

    /** What the check runs show by themselves. They are few, so they can refute a constraint but seldom confirm it. */
    private static String evidence(JsonNode check) {
        List<String> refuted = new ArrayList<>();
        check.path("constraints").forEach(constraint -> {
            if (!constraint.path("satisfied").asBoolean()) {
                refuted.add(constraint.path("text").asText());
            }
        });
        JsonNode objective = check.path("objective");
        return objective.path("text").asText()
                + (objective.has("estimate") ? " came out at " : " has ")
                + estimate(objective)
                + (check.path("constraints").isEmpty() || !objective.has("estimate")
                        ? ""
                        : refuted.isEmpty()
                                ? ", and no constraint was refuted"
                                : ", which refutes " + Text.list(refuted));
    }

    private static void figures(JsonNode optimum, PrintWriter out) {
        for (JsonNode objective :
                optimum.has("objectives") ? optimum.get("objectives") : List.of(optimum.path("objective"))) {
            figure(
                    objective.path("sense").asText() + " "
                            + objective.path("text").asText() + ": ",
                    objective,
                    out);
        }
        for (JsonNode constraint : optimum.path("constraints")) {
            // A result that an earlier release finished has no verdicts.
            String verdict = constraint
                    .path("verdict")
                    .asText(constraint.path("satisfied").asBoolean() ? "not refuted" : "not met");
            figure(
                    constraint.path("text").asText() + " is " + verdict
                            + (constraint.has("tolerance")
                                    ? " (tolerance "
                                            + Text.number(
                                                    constraint.get("tolerance").asDouble(), 2) + ")"
                                    : "")
                            + ", at ",
                    constraint,
                    out);
        }
    }

    private static void figure(String opening, JsonNode figure, PrintWriter out) {
        out.println("  " + opening + estimate(figure));
        if (figure.has("worstAt")) {
            out.println("    worst at " + scenario(figure.get("worstAt")));
        }
        JsonNode failure = figure.path("failureProbability");
        if (failure.isObject()) {
            new Reliability(new Estimate(
                            failure.path("estimate").asDouble(),
                            failure.path("lower").asDouble(),
                            failure.path("upper").asDouble()))
                    .text()
                    .ifPresent(text -> out.println("    " + text));
        }
    }

    private static void analysis(JsonNode result, PrintWriter out) {
        for (JsonNode event : result.get("reliability")) {
            out.println(event.path("text").asText() + " fails with probability "
                    + estimate(event.path("failureProbability"))
                    + (event.has("index")
                            ? ", reliability index "
                                    + Text.number(event.get("index").asDouble(), 4)
                            : ""));
            if (event.has("worstAt")) {
                out.println("  that is the worst, at " + scenario(event.get("worstAt")) + "; the least is "
                        + estimate(event.path("leastFailureProbability")) + ", at " + scenario(event.get("leastAt")));
            }
            List<String> point = new ArrayList<>();
            event.path("designPoint")
                    .fieldNames()
                    .forEachRemaining(name -> point.add(name + " = "
                            + Text.number(event.get("designPoint").get(name).asDouble(), 4)));
            if (!point.isEmpty()) {
                out.println("  most likely at " + Text.list(point));
            }
        }
        result.path("distributions").fieldNames().forEachRemaining(name -> {
            JsonNode own = result.get("distributions").get(name);
            out.println(name + ": mean " + estimate(own.path("mean")) + ", sd " + estimate(own.path("sd")));
            JsonNode shares = result.path("sensitivity").path(name);
            List<String> inputs = new ArrayList<>();
            shares.fieldNames().forEachRemaining(inputs::add);
            inputs.stream()
                    .sorted(Comparator.comparingDouble(
                            input -> -shares.get(input).at("/total/estimate").asDouble()))
                    .limit(MAX_INPUTS)
                    .forEach(input -> out.println("  " + input + ": first-order "
                            + share(shares.get(input).path("first")) + ", total "
                            + share(shares.get(input).path("total"))));
        });
    }

    private static void sample(JsonNode result, PrintWriter out) {
        out.println("Made " + result.get("rows") + " rows"
                + (result.has("given")
                        ? ", for which about "
                                + Text.number(result.at("/given/effectiveRows").asDouble(), 2) + " real ones stand."
                        : "."));
        List<String> distances = new ArrayList<>();
        result.at("/given/distance")
                .fieldNames()
                .forEachRemaining(name -> distances.add(
                        Text.number(result.at("/given/distance").get(name).asDouble(), 2) + " in " + name));
        if (!distances.isEmpty()) {
            out.println("Those differ from the given values by about " + Text.list(distances)
                    + ". Finer detail is blurred, so check a new row by running it.");
        }
        result.path("targets").fieldNames().forEachRemaining(name -> {
            JsonNode target = result.get("targets").get(name);
            StringJoiner line = new StringJoiner(", ", "  " + name + ": ", "");
            target.path("asked")
                    .fieldNames()
                    .forEachRemaining(moment -> line.add(moment + " "
                            + Text.number(target.get("reached").path(moment).asDouble(), 4) + " for "
                            + Text.number(target.get("asked").get(moment).asDouble(), 4)));
            out.println(line.add(
                    "from about " + Text.number(target.path("effectiveRows").asDouble(), 2) + " real rows"));
        });
        JsonNode manifold = result.path("manifold");
        if (manifold.has("coverage") && !result.has("given") && !result.has("targets")) {
            out.println("On held-out rows: coverage "
                    + Text.number(manifold.get("coverage").asDouble(), 2)
                    + " (copies score 1; lower is better), novelty "
                    + Text.number(manifold.get("novelty").asDouble(), 2)
                    + " (true new rows score 1). Concentration d²: "
                    + Text.number(manifold.get("concentration").asDouble(), 2) + ".");
        }
    }

    static String value(JsonNode value) {
        return value.isNumber() ? Text.number(value.asDouble()) : value.asText("does not apply");
    }

    private static String scenario(JsonNode values) {
        List<String> parts = new ArrayList<>();
        values.fieldNames().forEachRemaining(name -> parts.add(name + " = " + value(values.get(name))));
        return Text.list(parts);
    }

    private static String share(JsonNode index) {
        return String.format(
                Locale.ROOT,
                "%.3f (%.3f to %.3f)",
                index.path("estimate").asDouble(),
                index.path("lower").asDouble(),
                index.path("upper").asDouble());
    }

    private static void validation(JsonNode errors, PrintWriter out) {
        if (!errors.isEmpty()) {
            out.println("Error on held-out runs, over each response's standard deviation:");
        }
        errors.fieldNames().forEachRemaining(response -> {
            StringJoiner line = new StringJoiner(", ", "  " + response + ": ", "");
            errors.get(response)
                    .fieldNames()
                    .forEachRemaining(candidate -> line.add(candidate + " "
                            + Text.number(errors.get(response).get(candidate).asDouble(), 3)));
            out.println(line);
        });
    }

    static String estimate(JsonNode node) {
        if (!node.has("estimate")) {
            return "no finite value";
        }
        DoubleFunction<String> shown = node.has("failureProbability") ? Text::probability : Text::number;
        String value = shown.apply(node.path("estimate").asDouble());
        String lower = shown.apply(node.path("lower").asDouble(Double.NEGATIVE_INFINITY));
        String upper = shown.apply(node.path("upper").asDouble(Double.POSITIVE_INFINITY));
        return lower.equals(upper) ? value : value + " (95% interval " + lower + " to " + upper + ")";
    }
}
