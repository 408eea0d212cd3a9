package dev.plumb.cli;

import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import dev.plumb.study.Study;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "sample", description = "New rows from the same distribution as a table.")
final class SampleCommand extends StudyVerb {
    @Option(names = "--data", order = 1, paramLabel = "FILE", description = "The table. Repeatable.")
    List<String> data = new ArrayList<>();

    @Option(
            names = "--rows",
            order = 2,
            paramLabel = "N",
            description = "How many rows to make. Default: ten times the table.")
    @Nullable
    Long rows;

    @Option(
            names = "--columns",
            order = 3,
            paramLabel = "NAME",
            split = ",",
            description = "The columns to use. Default: all.")
    @Nullable
    List<String> columns;

    @Option(names = "--format", order = 4, paramLabel = "NAME", description = "parquet (the default) or csv.")
    @Nullable
    String format;

    @Option(
            names = "--estimator",
            order = 5,
            paramLabel = "NAME",
            description = "manifold (the default), or paper for the sampler as printed.")
    @Nullable
    String estimator;

    @Option(
            names = "--given",
            order = 6,
            paramLabel = "NAME=VALUE",
            description = "Make only rows with these values, such as 'x=3,y=1'. Repeatable.")
    List<String> given = new ArrayList<>();

    @Option(
            names = "--targets",
            order = 7,
            paramLabel = "FILE",
            description = "Measurements of some columns, which the new rows are to follow.")
    @Nullable
    String targets;

    /** A comma separates two values only if a name and an equals sign follow it. */
    private @Nullable Map<String, Object> givenValues() {
        Map<String, Object> values = new LinkedHashMap<>();
        given.stream().flatMap(Pattern.compile(",(?=[^,=]+=)")::splitAsStream).forEach(pair -> {
            int equals = pair.indexOf('=');
            if (equals < 1
                    || values.put(
                                    pair.substring(0, equals).strip(),
                                    pair.substring(equals + 1).strip())
                            != null) {
                throw new InputException("--given needs name=value, once for each name, not " + Text.quote(pair));
            }
        });
        return given.isEmpty() ? null : values;
    }

    @Override
    void override(Study study) {
        study.set("data", oneOrList(data))
                .set("sample.rows", rows)
                .set("sample.columns", columns)
                .set("sample.format", format)
                .set("sample.given", givenValues())
                .set("sample.targets", targets)
                .set("estimator", estimator);
    }
}
