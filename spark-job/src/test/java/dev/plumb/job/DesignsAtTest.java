package dev.plumb.job;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Designs that are given as a table. */
class DesignsAtTest {
    @ParameterizedTest
    @ValueSource(strings = {"reference", "analyze"})
    void whatTheReaderAssumedIsSaid(String verb, @TempDir Path folder) throws IOException {
        Path at = Files.writeString(folder.resolve("at.csv"), "b,h\nmm,mm\n12,25\n");
        Cli run = Cli.run(verb + " %s --at %s --out %s", Cli.EXAMPLES.resolve("column.yaml"), at, folder.resolve("out"))
                .succeeded();
        assertTrue((run.out() + run.err()).contains("row 2 is taken as units"), run.err());
    }
}
