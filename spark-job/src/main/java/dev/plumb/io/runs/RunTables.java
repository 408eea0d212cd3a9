package dev.plumb.io.runs;

import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.storage.FileContent;
import dev.plumb.io.table.Csv;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Writes a model's runs to runs.csv, and the failed ones to failures.csv. */
public final class RunTables {
    public static final String RUNS = "runs.csv";
    public static final String FAILURES = "failures.csv";

    private RunTables() {}

    /** A failed run keeps its row, with empty outputs. */
    public static FileContent runs(Simulation simulation, List<Run> runs) {
        return stream -> Csv.write(
                stream,
                simulation.ownColumns(),
                runs.size(),
                i -> cells(simulation, runs.get(i), runs.get(i).row().length));
    }

    static String text(Simulation simulation, List<Run> runs) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            runs(simulation, runs).writeTo(bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toString(StandardCharsets.UTF_8).strip();
    }

    public static FileContent failures(Simulation simulation, List<Run> failures) {
        List<String> header = Stream.concat(
                        simulation.columns().stream().limit(simulation.inputCount()),
                        Stream.of("run", "failure", "stderr"))
                .toList();
        return stream -> Csv.write(stream, header, failures.size(), i -> {
            List<Object> row = cells(simulation, failures.get(i), simulation.inputCount());
            row.addAll(List.of(
                    failures.get(i).number(),
                    failures.get(i).failure(),
                    failures.get(i).log()));
            return row;
        });
    }

    /** Warns of any failed runs, and writes them with their stderr. */
    public static void reportFailures(OutputFolder out, Campaign campaign, Journal journal) {
        campaign.report(journal);
        if (!campaign.failures().isEmpty()) {
            out.write(FAILURES, failures(campaign.simulation(), campaign.failures()));
        }
    }

    private static List<Object> cells(Simulation simulation, Run run, int count) {
        List<Object> cells = Csv.cells(simulation.space(), run.row());
        Arrays.stream(run.row(), simulation.space().size(), count).forEach(cells::add);
        return cells;
    }
}
