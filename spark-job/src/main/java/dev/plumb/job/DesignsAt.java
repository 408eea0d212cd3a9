package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.storage.Json;
import dev.plumb.io.storage.Location;
import dev.plumb.io.storage.Storage;
import dev.plumb.io.table.Table;
import dev.plumb.io.table.TableReader;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.Text;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import dev.plumb.study.table.GivenDesigns;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads the designs that {@code --at} names: the rows of a table, or the optimum of an earlier result. */
final class DesignsAt {
    private DesignsAt() {}

    static GivenDesigns read(Study study, Location at, DesignSpace space) {
        Table table;
        try {
            boolean output = at.isFolder()
                    && (at.child(OutputFolder.RESULT).exists()
                            || at.child(OutputFolder.MARKER).exists()
                                    && at.list().size() == 1);
            table = output || at.name().endsWith(".json")
                    ? optimumOf(output ? OutputFolder.finishedFile(at, OutputFolder.RESULT) : at)
                    : TableReader.read(at, study.storage());
        } catch (IOException e) {
            throw Storage.unreadable(at, e);
        }
        if (table.size() == 0) {
            throw new InputException(at + " holds no design");
        }
        GivenDesigns given = GivenDesigns.of(
                study.dependOn(table), space.chosen(), table.source().endsWith(".json"));
        List<String> unused = space.names().stream()
                .skip(space.chosen().size())
                .filter(table::hasColumn)
                .toList();
        return new GivenDesigns(
                new Scenarios(space)
                        .at(given.designs(), List.of(space.searched().start())),
                Stream.concat(
                                Stream.concat(
                                                table.notes().stream(),
                                                unused.stream()
                                                        .map(name -> Text.quote(name)
                                                                + " is no design variable, so its column is ignored"))
                                        .map(note -> at + ": " + note),
                                given.warnings().stream())
                        .toList());
    }

    private static Table optimumOf(Location file) {
        JsonNode result = Json.read(file);
        Json.checkVersion(result, Result.FORMAT_VERSION, file);
        JsonNode design = result.at("/optimum/design");
        if (design.isEmpty()) {
            throw new InputException(file + " has no optimum");
        }
        List<String> names = new ArrayList<>();
        design.fieldNames().forEachRemaining(names::add);
        return new Table(
                file.toString(),
                names,
                List.of(new Table.Row(
                        "",
                        1,
                        names.stream().map(name -> design.get(name).asText("")).toArray(String[]::new))));
    }

    /**
     * The one design that an analysis is for: the given one, or the only one that a space holds. Empty if there is
     * neither.
     */
    static Optional<double[]> single(Study study, DesignSpace space, Journal journal) {
        StudySection settings = study.root().child("analyze");
        if (!settings.has("at")) {
            return space.chosen().free().length == 0
                    ? Optional.of(space.searched().start())
                    : Optional.empty();
        }
        if (space.chosen().size() == 0) {
            throw new InputException("the study has no design variable, so there is nothing for --at to set");
        }
        Location at = study.location(settings, "at");
        GivenDesigns given = read(study, at, space);
        if (given.designs().rows() > 1) {
            throw new InputException(at + " holds " + given.designs().rows()
                    + " designs, and analyze takes one; reference or predict takes many");
        }
        given.warnings().forEach(journal::warn);
        return Optional.of(given.designs().row(0));
    }
}
