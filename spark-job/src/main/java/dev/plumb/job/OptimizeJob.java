package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.OutputFolder;
import dev.plumb.io.SurrogateFile;
import dev.plumb.io.Table;
import dev.plumb.problem.Journal;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.SurrogateSearch;
import dev.plumb.study.Settings;
import dev.plumb.study.Study;
import dev.plumb.study.TableStudy;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import java.util.List;

/** The main job: from a table of runs to the best design. */
public final class OptimizeJob implements Job {
    static final String GRID = "grid.csv";

    private final Study study;
    private final TableStudy table;
    private final FitSettings fitting;
    private final SearchSettings searching;

    public OptimizeJob(Study study, Table data, Journal journal) {
        this.study = study;
        this.table = TableStudy.of(study, data, journal);
        this.fitting = Settings.fit(study);
        this.searching =
                Settings.search(study, SurrogateSearch.narrowed(table.space(), table.goal()), fitting.estimator());
    }

    @Override
    public List<String> files() {
        return List.of(GRID, SurrogateFile.NAME);
    }

    @Override
    public JsonNode run(OutputFolder out, Workspace workspace) {
        workspace.warmUp().run();
        Fit fit = Fit.learn(table.runs(), fitting, workspace.fanout(), workspace.journal());
        SurrogateSearch search = SurrogateSearch.run(
                fit.surrogate(), table.space(), table.goal(), searching, workspace.fanout(), workspace.journal());
        out.write(GRID, stream -> SurveyTable.write(stream, search.space(), table.goal(), search.grid()));
        out.write(
                SurrogateFile.NAME,
                new SurrogateFile(fit.surrogate(), table.goal().statistics())::writeTo);
        return new Result(
                        "optimize",
                        fit.surrogate().estimator().text(),
                        study.seed(),
                        table.runs().size())
                .optimum(table.space(), table.goal(), search.optimum())
                .manifold(fit.surrogate().ensemble().blocks(), fitting.chains())
                .finish(study, workspace);
    }
}
