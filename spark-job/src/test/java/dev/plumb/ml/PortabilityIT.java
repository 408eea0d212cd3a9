package dev.plumb.ml;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.plumb.Shell;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PortabilityIT {
    @Test
    void aPipelineSavedOnSparkThreeLoadsOnSparkFour(@TempDir Path folder) throws Exception {
        List<String> printed = new ArrayList<>();
        for (int version : List.of(3, 4)) {
            printed.add(Shell.run(Shell.command(
                                    Shell.sparkSubmit(version),
                                    "--master",
                                    "local[2]",
                                    "--driver-java-options",
                                    "--add-modules=jdk.incubator.vector",
                                    "--driver-class-path",
                                    Shell.JAR + ":" + Shell.JAR.resolveSibling("test-classes"),
                                    "--class",
                                    PipelineProgram.class.getName(),
                                    Shell.JAR,
                                    folder.resolve("model"))
                            .directory(folder.toFile()))
                    .succeeded());
        }
        assertEquals(printed.get(0), printed.get(1));
        assertEquals(Math.sin(1.5), Double.parseDouble(printed.get(1).replaceAll("^\\[|,.*", "")), 0.05);
    }
}
