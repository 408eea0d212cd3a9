package dev.plumb.study.model;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The parameters files under resources/dakota were written by Dakota 6.16, for the inputs of the first test. */
class DakotaDriverTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"dakota", "aprepro"})
    void aDriverGetsDakotasOwnFileAndEnvironment(String format) throws IOException {
        Files.writeString(
                folder.resolve("driver"),
                "#!/bin/sh\ncp \"$DAKOTA_PARAMETERS_FILE\" " + folder.resolve("seen")
                        + "\nhelper > \"$DAKOTA_RESULTS_FILE\"\n");
        Files.writeString(folder.resolve("helper"), "#!/bin/sh\necho 7 y\n");
        Path study = Files.writeString(folder.resolve("study.yaml"), """
                design:
                  r: {values: [1.5, 2]}
                  m: {values: [alu, mild steel]}
                  k: {values: [2, 4]}
                  n: {min: 0, max: 9, integer: true}
                  x: {min: 0, max: 1}
                  hidden: {min: 0, max: 1}
                random: {u: {distribution: normal, mean: 0, sd: 1}}
                model: {command: [driver], files: [helper], inputs: [x, n, k, m, r, u], outputs: [y], format: FORMAT}
                """.replace("FORMAT", format));
        Path rows =
                Files.writeString(folder.resolve("rows.csv"), "x,n,k,m,r,u,hidden\n0.25,3,4,mild steel,1.5,-2e-7,1\n");
        assertTrue(Cli.run("simulate %s --at %s --out %s", study, rows, folder.resolve("out"))
                .succeeded()
                .err()
                .contains("leaves out 'hidden'"));
        assertEquals(
                Files.readString(Path.of("src/test/resources/dakota", format + ".in")),
                Files.readString(folder.resolve("seen")));
        assertArrayEquals(new double[] {7}, Cli.column(folder.resolve("out/runs.csv"), "y"));
    }

    @Test
    void anUnknownInputIsRefused() throws IOException {
        Path study = Files.writeString(
                folder.resolve("study.yaml"),
                "{design: {width: {min: 0, max: 1}}, model: {command: [cat], inputs: [widht], outputs: [y]}}");
        Cli.run("simulate %s --runs 1 --dry-run", study).refused("model.inputs", "'widht'", "width");
    }
}
