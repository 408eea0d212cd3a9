package dev.plumb.study.model;

import dev.plumb.io.storage.Location;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.InputException;
import dev.plumb.problem.LawSpec;
import dev.plumb.problem.RandomField;
import dev.plumb.problem.RandomInputs;
import dev.plumb.study.ScopeBlock;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads a study's random inputs and their correlations. */
public final class RandomBlock {

    /**
     * A table that is resampled a whole row at a time. The first random input that uses it, the leader, picks the row
     * for all of them; {@code order} sorts the rows by its column.
     */
    private record Source(String leader, Table table, int[] order) {}

    private RandomBlock() {}

    /** It adds each field to a list. */
    static RandomInputs read(Study study, DesignSpace space, List<RandomField> fields) {
        return read(study, space, Map.of(), fields);
    }

    /** The inputs whose distribution is to be learnt from a table. */
    public static List<String> measured(Study study) {
        StudySection random = study.unrecorded().child("random");
        return random.keys().stream()
                .filter(name -> random.child(name).choice("distribution", LawSpec.Kind.NORMAL) == LawSpec.Kind.MEASURED)
                .toList();
    }

    /** With rows to draw from, all together, for the {@link #measured} inputs. */
    public static RandomInputs read(Study study, DesignSpace space, Map<String, double[]> learnt) {
        return read(study, space, learnt, new ArrayList<>());
    }

    private static RandomInputs read(
            Study study, DesignSpace space, Map<String, double[]> learnt, List<RandomField> fields) {
        StudySection random = study.root().child("random");
        RandomInputs.Builder inputs = RandomInputs.builder();
        Map<String, Source> sources = new HashMap<>();
        List<String> intervals = ScopeBlock.intervals(study);
        for (String name :
                random.keys().stream().filter(key -> !intervals.contains(key)).toList()) {
            StudySection section = random.child(name);
            section.text("distribution");
            LawSpec.Kind kind = section.choice("distribution", LawSpec.Kind.NORMAL);
            if (kind == LawSpec.Kind.MEASURED) {
                double[] values = learnt.get(name);
                section.allowing("distribution");
                if (values == null) {
                    throw new InputException(
                            random.name(name)
                                    + " is measured, which needs a table with that column and the verb optimize; to run a model, give its distribution");
                }
                inputs.add(name, LawSpec.resampling(values), measured(study).get(0));
            } else if (kind == LawSpec.Kind.FIELD) {
                fields.add(FieldBlock.read(study, name, section, inputs));
            } else if (kind == LawSpec.Kind.TABLE) {
                Location file = study.location(section.allowing("distribution", "file", "column"), "file");
                String column = section.text("column", name);
                Source source = sources.computeIfAbsent(file.absolute(), key -> {
                    Table table = study.table(file);
                    return new Source(name, table, Vectors.order(table.finiteNumbers(table.column(column))));
                });
                inputs.add(
                        name,
                        LawSpec.resampling(Vectors.pick(
                                source.table().finiteNumbers(source.table().column(column)), source.order())),
                        source.leader());
            } else {
                try {
                    inputs.add(name, LawBlock.read(study, kind, section, space));
                } catch (InputException e) {
                    throw String.valueOf(e.getMessage()).contains(random.name(name))
                            ? e
                            : new InputException(random.name(name) + ": " + e.getMessage(), e);
                }
            }
        }
        for (StudySection correlation : study.root().children("correlations")) {
            List<String> pair = correlation.allowing("between", "value").texts("between");
            if (pair.size() != 2) {
                throw new InputException(correlation.name("between") + " must list two random inputs");
            }
            inputs.correlate(pair.get(0), pair.get(1), correlation.number("value"));
        }
        return inputs.build();
    }
}
