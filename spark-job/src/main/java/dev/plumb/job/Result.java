package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.storage.Json;
import dev.plumb.manifold.ChainSettings;
import dev.plumb.manifold.Manifold;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Netlib;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Reliability;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.Text;
import dev.plumb.search.BestPossible;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.Surrogate;
import dev.plumb.surrogate.Validation;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/** result.json, built part by part. */
public final class Result {
    public static final int FORMAT_VERSION = 1;
    public static final String INFEASIBLE = "infeasible";

    /** The basis of figures that come from a surrogate. */
    static final String PREDICTED = "predicted";

    /** The basis of figures that come from runs of the model at the design. */
    static final String CHECKED = "checked";

    private final Map<String, Object> fields;

    Result(String verb, String method, long seed, long evaluations) {
        fields = Json.object(
                "formatVersion",
                FORMAT_VERSION,
                "status",
                "ok",
                "verb",
                verb,
                "method",
                method,
                "seed",
                seed,
                "evaluations",
                evaluations);
    }

    Result put(String key, Object value) {
        fields.put(key, value);
        return this;
    }

    Result optimum(DesignSpace space, Goal goal, Optimum optimum, String basis) {
        return optimum(optimum, describe(space, goal, optimum, basis));
    }

    /** Adds an optimum found on a surrogate, with its chance of running if some runs failed. */
    Result predicted(
            DesignSpace space, Goal goal, Optimum optimum, OptionalDouble chanceOfRunning, BestPossible bestPossible) {
        Map<String, Object> described = describe(space, goal, optimum, PREDICTED);
        double possible = goal.objective().shown(bestPossible.value());
        if (Double.isFinite(possible)) {
            described.put("bestPossible", possible);
            described.put("unfinished", bestPossible.notable());
        }
        chanceOfRunning.ifPresent(chance -> described.put("chanceOfRunning", chance));
        return optimum(optimum, described);
    }

    private Result optimum(Optimum optimum, Map<String, Object> described) {
        return put("status", optimum.feasible() ? "ok" : INFEASIBLE).put("optimum", described);
    }

    static Map<String, Object> describe(DesignSpace space, Goal goal, Optimum optimum, String basis) {

        List<Map<String, Object>> constraints = new ArrayList<>();
        for (Optimum.Verdict verdict : optimum.constraints()) {
            Map<String, Object> constraint =
                    figure(goal, 1 + constraints.size(), verdict.constraint().text(), verdict.value());
            constraint.put("satisfied", verdict.satisfied());
            constraint.put("verdict", StudySection.word(verdict.status()));
            if (verdict.tolerance() > 0) {
                constraint.put("tolerance", verdict.tolerance());
            }
            constraints.add(governed(constraint, space, optimum, 1 + constraints.size()));
        }
        return Json.object(
                "design",
                space.chosen().shown(optimum.design()),
                "basis",
                basis,
                "objective",
                governed(objective(goal, optimum.objective()), space, optimum, 0),
                "constraints",
                constraints);
    }

    /** Adds the scenario that governs one of an optimum's statistics, if any does. */
    static Map<String, Object> governed(Map<String, Object> fields, DesignSpace space, Optimum optimum, int statistic) {
        optimum.governing(statistic).ifPresent(scenario -> fields.put("worstAt", new Scenarios(space).shown(scenario)));
        return fields;
    }

    /** Adds what was spent at each level, if there are several. */
    Result fidelity(DesignSpace space, Matrix inputs, Surrogate surrogate) {
        return Fidelity.of(space).several()
                ? put("fidelity", FidelityResult.of(space, inputs, surrogate).fields())
                : this;
    }

    static Map<String, Object> objective(Goal goal, Estimate value) {
        Map<String, Object> objective = figure(goal, 0, goal.objective().text(), value);
        objective.put("sense", goal.maximize() ? "maximize" : "minimize");
        return objective;
    }

    /** One of the goal's statistics. A probability is also given as a failure probability. */
    private static Map<String, Object> figure(Goal goal, int statistic, String text, Estimate value) {
        Map<String, Object> fields = Json.object("text", text);
        fields.putAll(estimate(goal.statistics().get(statistic).shown(value)));
        Reliability.of(goal, statistic, value).ifPresent(reliability -> {
            fields.put("failureProbability", estimate(reliability.failureProbability()));
            if (Double.isFinite(reliability.index())) {
                fields.put("index", reliability.index());
            }
        });
        return fields;
    }

    /**
     * JSON has no infinity or NaN, so an end that the runs cannot bound, or a value that is not finite, is left out.
     */
    static Map<String, Object> estimate(Estimate value) {
        Map<String, Object> fields =
                Json.object("estimate", value.estimate(), "lower", value.lower(), "upper", value.upper());
        fields.values().removeIf(field -> field instanceof Double number && !Double.isFinite(number));
        return fields;
    }

    /** Adds each candidate's error on held-out runs. */
    Result validation(Fit fit) {
        List<String> responses = fit.surrogate().runs().responses();
        Map<String, Object> errors = new LinkedHashMap<>();
        for (int r = 0; r < responses.size(); r++) {
            Map<String, Object> byCandidate = new LinkedHashMap<>();
            for (Validation validation : fit.validations()) {
                if (!Double.isNaN(validation.error()[r])) {
                    byCandidate.put(validation.candidate(), validation.error()[r]);
                }
            }
            errors.put(Text.bare(responses.get(r)), byCandidate);
        }
        fit.chosen()
                .ifPresent(chosen -> put(
                        "validation", Json.object("heldOutRows", chosen.actual().rows(), "errors", errors)));
        return this;
    }

    /** Adds the PLoM diagnostics. If a large table was split into blocks, they are those of the first block. */
    Result manifold(List<Manifold> blocks, ChainSettings chains) {
        return put("manifold", manifold(blocks.get(0), blocks.size(), chains));
    }

    static Map<String, Object> manifold(Manifold first, int blocks, ChainSettings chains) {
        return Json.object(
                "rank",
                first.pca().rank(),
                "epsilon",
                first.epsilon(),
                "basisSize",
                first.basis().columns(),
                "eigenvalues",
                first.eigenvalues(),
                "reductionError",
                first.reductionError(),
                "stepSize",
                chains.stepSize() > 0 ? chains.stepSize() : first.stepSize(),
                "blocks",
                blocks);
    }

    /** Adds the parts that every result ends with. */
    JsonNode finish(Study study, Workspace workspace) {
        put("codePath", workspace.fanout().codePath())
                .put("blas", Netlib.isNative() ? "native" : "java")
                .put("warnings", workspace.journal().warnings())
                .put("timings", workspace.journal().timings());
        return Json.MAPPER.valueToTree(put("settings", study.resolved()).fields);
    }
}
