package dev.plumb.study.model;

import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.InputException;
import dev.plumb.problem.LawSpec;
import dev.plumb.problem.RandomField;
import dev.plumb.problem.RandomInputs;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.goal.RowError;
import dev.plumb.study.ScopeBlock;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads a study's random inputs and their correlations. */
public final class RandomBlock {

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
        RowsBlock rows = new RowsBlock(study, inputs);
        List<String> intervals = ScopeBlock.intervals(study);
        for (String name :
                random.keys().stream().filter(key -> !intervals.contains(key)).toList()) {
            StudySection section = random.child(name);
            section.text("distribution");
            LawSpec.Kind kind = section.choice("distribution", LawSpec.Kind.NORMAL);
            if (rows.isCalibrated(name)) {
                rows.addCalibrated(
                        name,
                        Optional.of(kind)
                                .filter(own -> !LawSpec.keys(own, true).isEmpty())
                                .map(own -> law(study, name, own, space)));
            } else if (kind == LawSpec.Kind.MEASURED) {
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
                rows.addColumn(name, section);
            } else {
                inputs.add(name, law(study, name, kind, space));
            }
        }
        rows.finish();
        for (StudySection correlation : study.root().children("correlations")) {
            List<String> pair = correlation.allowing("between", "value").texts("between");
            if (pair.size() != 2) {
                throw new InputException(correlation.name("between") + " must list two random inputs");
            }
            double value = correlation.number("value");
            // A posterior takes the place of its priors, and of their correlations.
            if (pair.stream().noneMatch(rows::isCalibrated)) {
                inputs.correlate(pair.get(0), pair.get(1), value);
            } else if (!pair.stream().allMatch(rows::isCalibrated)) {
                throw new InputException(
                        correlation.name("between") + " joins a calibrated parameter to an input that is not one");
            }
        }
        return inputs.build();
    }

    private static Distribution law(Study study, String name, LawSpec.Kind kind, DesignSpace space) {
        StudySection random = study.root().child("random");
        try {
            return LawBlock.read(study, kind, random.child(name), space);
        } catch (InputException e) {
            throw String.valueOf(e.getMessage()).contains(random.name(name))
                    ? e
                    : new InputException(random.name(name) + ": " + e.getMessage(), e);
        }
    }

    /** The inputs as a search should see them, as in {@link RowError#cautious}. */
    public static RandomInputs cautious(Study study, RandomInputs random) {
        return new RowError(random)
                .cautious(study.unrecorded().number("confidence", SearchSettings.DEFAULT_CONFIDENCE));
    }
}
