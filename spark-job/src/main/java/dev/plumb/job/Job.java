package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.Content;
import dev.plumb.io.Json;
import dev.plumb.io.Location;
import dev.plumb.io.OutputFolder;
import java.util.List;
import java.util.stream.Stream;

/** A verb with an output folder. Its constructor reads and checks the study, so bad input is refused before any work. */
public interface Job {
    /** The names that it may write, besides result.json. */
    List<String> files();

    /** Does the work, writes its files, and returns the content of result.json. */
    JsonNode run(OutputFolder out, Workspace workspace);

    /** Runs into a folder, which is left complete or as it was. */
    default JsonNode runInto(Location folder, boolean overwrite, Workspace workspace) {
        try (OutputFolder out = OutputFolder.open(
                folder,
                Stream.concat(files().stream(), Stream.of(OutputFolder.RESULT)).toList(),
                overwrite)) {
            JsonNode result = run(out, workspace);
            out.write(OutputFolder.RESULT, Content.of(Json.bytes(result)));
            out.commit("");
            return result;
        }
    }
}
