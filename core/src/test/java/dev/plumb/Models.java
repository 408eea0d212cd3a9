package dev.plumb;

import dev.plumb.active.FirstRuns;
import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.EmulatorFitter;
import dev.plumb.emulator.EmulatorPolicy;
import dev.plumb.emulator.InputSpace;
import dev.plumb.formula.Formulas;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Run;
import dev.plumb.problem.RunStore;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.ValueRange;
import dev.plumb.search.LearningLoop;
import dev.plumb.search.SearchSettings;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Models made of formulas, for tests. */
public final class Models {
    private Models() {}

    /** Independent standard normals. */
    public static RandomInputs normals(String... names) {
        RandomInputs.Builder random = RandomInputs.builder();
        Arrays.stream(names).forEach(name -> random.add(name, Distribution.normal(0, 1)));
        return random.build();
    }

    /** Each output's name is followed by its formula. */
    public static Simulation of(DesignSpace space, RandomInputs random, String... formulas) {
        return new Simulation(
                space,
                random,
                Formulas.of(
                        Stream.concat(space.names().stream(), random.names().stream())
                                .toList(),
                        formulas));
    }

    /** This many runs that fill the space, with their random inputs drawn. */
    public static List<Run> runs(Simulation simulation, int count) {
        Campaign campaign = new Campaign(simulation, simulation.model().outputs(), 1, RunStore.NONE, Fanout.LOCAL);
        campaign.riskFailures();
        return campaign.run(FirstRuns.plan(simulation, simulation.space(), count, 1));
    }

    /** The emulator of that many runs, none of which may fail. */
    public static Emulator emulator(Simulation simulation, int count, Map<String, ValueRange> ranges) {
        List<Run> runs = runs(simulation, count);
        List<String> outputs = simulation.model().outputs();
        InputSpace space = InputSpace.of(simulation);
        return new EmulatorFitter(space, outputs, ranges, EmulatorPolicy.DEFAULT)
                .fit(space.inputs(runs), Runs.of(simulation, runs, outputs).values(), false, Fanout.LOCAL);
    }

    /** By the method learn. */
    public static LearningLoop.Outcome solve(Simulation simulation, Goal goal, int budget, int seed) {
        return LearningLoop.of(budget, simulation, false)
                .run(
                        Campaign.of(simulation, Fanout.LOCAL),
                        goal,
                        FitSettings.of(Estimator.AUTO, seed),
                        new SearchSettings(2, 0.95, seed),
                        Fanout.LOCAL,
                        Journal.silent());
    }
}
