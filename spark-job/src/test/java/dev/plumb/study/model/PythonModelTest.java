package dev.plumb.study.model;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Cli;
import dev.plumb.numeric.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The key model.python on the command line, with the python3 that is on the path. */
class PythonModelTest {
    @TempDir
    Path folder;

    private Cli run(String command, String code, String settings) throws IOException {
        Files.writeString(folder.resolve("beam.py"), code);
        Files.writeString(
                folder.resolve("study.yaml"),
                "design: {x: {min: 0, max: 1}}\nmodel:\n  python: beam.py:deflect\n" + settings);
        return Cli.run(command + " %s --out %s", folder.resolve("study.yaml"), folder.resolve("out"));
    }

    private double[] column(String name) {
        return Cli.column(folder.resolve("out/runs.csv"), name);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "return {'y': 2 * x, 'z': 1}||y",
                "return dict(zip('yz', (2 * x, 1)))||y",
                "return 1, 2 * x|'  outputs: [z, y]'|y",
                "return 2 * x|minimize: cost|cost",
                "return 2 * x||deflect"
            })
    void theOutputsAreFoundHoweverTheyAreReturned(String body, String settings, String output) throws IOException {
        run("simulate --runs 3", "def deflect(x, unused=1):\n    " + body, settings == null ? "" : settings)
                .succeeded();
        assertArrayEquals(Vectors.plus(column("x"), 1, column("x")), column(output));
    }

    @Test
    void runsBelongToTheFunctionAndToTheModulesThatItUses() throws IOException {
        String code = "import steel\ndef deflect(x):\n    return {'y': x / steel.modulus()}\n";
        Files.writeString(folder.resolve("steel.py"), "def modulus():\n    return 200");
        run("simulate --runs 3", code, "").succeeded();
        assertTrue(run("simulate --runs 3 --resume", "# Checked.\n" + code + "def other(): pass", "")
                .succeeded()
                .err()
                .contains("3 runs were taken from the store"));
        Files.writeString(folder.resolve("steel.py"), "def modulus():\n    return 210");
        run("simulate --runs 3 --resume", code, "").refused("different model");
    }

    /** Each way reaches a factor that is then edited. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "class A:\n  @functools.cached_property\n  def k(self): return FACTOR\ndef k(): return A().k",
                "@functools.singledispatch\ndef of(x): pass\nof.register(int, lambda x: FACTOR)\ndef k(): return of(1)",
                "K = FACTOR\ndef k(): return globals()['k'.upper()]",
                "def k(): return importlib.import_module('steel').K"
            })
    void codeThatIsReachedIndirectlyCountsToo(String helper) throws IOException {
        for (String factor : List.of("2", "3")) {
            Files.writeString(folder.resolve("steel.py"), "K = " + factor);
            Cli job = run(
                    "simulate --runs 1 --resume",
                    "import functools, importlib\n" + helper.replace("FACTOR", factor)
                            + "\ndef deflect(x): return {'y': k()}",
                    "");
            if (factor.equals("2")) {
                job.succeeded();
            } else {
                job.refused("different model");
            }
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "def deflection(x): pass|has no function 'deflect'",
                "import no_such_module|No module named 'no_such_module' (beam.py, line 1",
                "def deflect(x) pass|SyntaxError",
                "def deflect(x, load): pass|takes 'load'",
                "def deflect(x): pass|returned None"
            })
    void aFunctionThatCannotBeUsedIsRefusedInOneLine(String code, String cause) throws IOException {
        run("simulate --runs 3", code, "").refused(cause);
    }
}
