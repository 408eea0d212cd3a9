package dev.plumb.job;

import dev.plumb.io.table.Csv;
import dev.plumb.io.table.LazyRows;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.Contenders;
import dev.plumb.search.SurrogateSearch;
import dev.plumb.search.Survey;
import dev.plumb.surrogate.Figures;
import java.util.ArrayList;
import java.util.List;

/** A surrogate's predictions at many designs, as the rows of grid.csv and next.csv. */
final class SurveyTable {
    private static final String CHANCE_OF_RUNNING = "chance.running";

    private SurveyTable() {}

    static LazyRows grid(SurrogateSearch search, Tradeoff tradeoff) {
        DesignSpace space = search.space().chosen();
        Survey survey = search.grid();
        boolean failures = search.surveyor().sawFailures();
        List<Statistic> statistics = tradeoff.statistics();
        List<Figures> figures = new ArrayList<>(survey.figures());
        for (int s = figures.size(); s < statistics.size(); s++) {
            figures.add(search.surveyor().figures(survey.designs(), statistics.get(s), tradeoff.worseSides()[s]));
        }
        int[] shown = statistics.stream()
                .distinct()
                .filter(statistic -> !space.names().contains(statistic.name()))
                .mapToInt(statistics::indexOf)
                .toArray();
        List<String> header = new ArrayList<>(space.names());
        for (int s : shown) {
            header.addAll(withInterval(Csv.heading(statistics.get(s))));
        }
        header.addAll(List.of("feasible", "supported"));
        if (failures) {
            header.add(CHANCE_OF_RUNNING);
        }
        return new LazyRows(header, survey.designs().rows(), i -> {
            List<Object> row = Csv.cells(space, survey.designs().row(i));
            for (int s : shown) {
                row.addAll(withInterval(statistics.get(s), figures.get(s), i));
            }
            row.addAll(List.of(survey.feasible(i), survey.supported(i)));
            if (failures) {
                row.add(survey.chanceOfRunning()[i]);
            }
            return row;
        });
    }

    /** The designs to run next, best first. */
    static LazyRows next(SurrogateSearch search, int[] rows) {
        DesignSpace space = search.space();
        Contenders contenders = search.contenders();
        boolean failures = search.surveyor().sawFailures();
        List<String> header = new ArrayList<>(space.names());
        header.addAll(search.randomInputs().keySet());
        header.addAll(withInterval(Csv.heading(search.surveyor().goal().objective())));
        header.addAll(List.of("chance.feasible", "promise"));
        if (failures) {
            header.add(CHANCE_OF_RUNNING);
        }
        return new LazyRows(header, rows.length, i -> {
            List<Object> row = Csv.cells(space, contenders.survey().designs().row(rows[i]));
            search.randomInputs().values().forEach(values -> row.add(values[rows[i]]));
            row.addAll(withInterval(
                    search.surveyor().goal().objective(),
                    contenders.survey().figures().get(0),
                    rows[i]));
            row.addAll(List.of(contenders.chanceFeasible()[rows[i]], contenders.promise()[rows[i]]));
            if (failures) {
                row.add(contenders.survey().chanceOfRunning()[rows[i]]);
            }
            return row;
        });
    }

    static List<String> withInterval(String heading) {
        return List.of(heading, heading + ".lower", heading + ".upper");
    }

    private static List<Double> withInterval(Statistic statistic, Figures figures, int design) {
        Estimate value = statistic.shown(figures.estimate(design));
        return List.of(value.estimate(), value.lower(), value.upper());
    }
}
