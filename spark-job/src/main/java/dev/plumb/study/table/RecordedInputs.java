package dev.plumb.study.table;

import dev.plumb.emulator.InputSpace;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.LawSpec;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Text;
import dev.plumb.study.ScopeBlock;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import dev.plumb.study.model.RandomBlock;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.RowGenerator;
import dev.plumb.surrogate.Runs;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The random inputs that a study names and a table has recorded.
 *
 * @param names those of the study's random inputs that are columns of the table
 * @param values a column for each
 */
public record RecordedInputs(Study study, List<String> names, Matrix values) {
    /** Rows that the chains make for inputs whose distribution is learnt; heuristic. */
    private static final int LEARNT_ROWS = 8000;

    /** None unless the estimator may be an emulator. */
    public static List<String> names(Study study, Table table) {
        Estimator estimator = study.unrecorded().choice("estimator", Estimator.AUTO);
        if (estimator != Estimator.AUTO && estimator != Estimator.EMULATOR) {
            return List.of();
        }
        RandomBlock.measured(study).forEach(table::column);
        StudySection random = study.unrecorded().child("random");
        return random.keys().stream()
                .filter(name -> table.hasColumn(name)
                        && !ScopeBlock.intervals(study).contains(name)
                        && random.child(name).choice("distribution", LawSpec.Kind.NORMAL) != LawSpec.Kind.SEED
                        && !random.child(name).has("along"))
                .toList();
    }

    /** Reads and checks the study's distributions, before any work is done. */
    public void read(DesignSpace design) {
        if (!names.isEmpty()) {
            RandomBlock.read(
                    study,
                    design,
                    names.stream().collect(Collectors.toMap(name -> name, name -> values.column(names.indexOf(name)))));
        }
    }

    /** The study's random inputs. One that was not recorded can only act as noise, as a seed does. */
    public InputSpace space(Runs runs, DesignSpace searched, FitSettings settings, Fanout fanout, Journal journal) {
        if (names.isEmpty()) {
            return new InputSpace(runs.space(), RandomInputs.NONE, 0);
        }
        List<String> measured = RandomBlock.measured(study);
        RandomInputs stated = RandomBlock.read(
                study,
                runs.space(),
                measured.isEmpty() ? Map.of() : journal.time("chains", () -> learnt(measured, settings, fanout)));
        stated.check(searched);
        List<String> hidden =
                stated.names().stream().filter(name -> !names.contains(name)).toList();
        if (!hidden.isEmpty()) {
            journal.note("the table cannot show the effect of " + Text.list(hidden) + ", which counts as noise");
        }
        Distribution seed = new LawSpec(LawSpec.Kind.SEED, Map.of(), Map.of(), List.of()).law();
        List<Distribution> laws = IntStream.range(0, stated.size())
                .mapToObj(k -> hidden.contains(stated.names().get(k))
                        ? seed
                        : stated.laws().get(k))
                .toList();
        return new InputSpace(runs.space(), stated.with(laws), measured.isEmpty() ? 0 : runs.size());
    }

    /** New rows from the joint distribution of some columns, in the order of the first. */
    private Map<String, double[]> learnt(List<String> measured, FitSettings settings, Fanout fanout) {
        Matrix own =
                values.pickColumns(measured.stream().mapToInt(names::indexOf).toArray());
        DesignSpace columns = new DesignSpace(IntStream.range(0, measured.size())
                .mapToObj(k -> ScreenedTable.variable(measured.get(k), List.of(), own.column(k), false))
                .toList());
        Matrix rows = RowGenerator.sorted(
                new Runs(columns, own, List.of(), Matrix.zeros(own.rows(), 0)), settings, LEARNT_ROWS, fanout);
        return measured.stream().collect(Collectors.toMap(name -> name, name -> rows.column(measured.indexOf(name))));
    }

    /** Each run's design and random inputs. */
    public Matrix inputs(Runs runs, InputSpace space) {
        int[] columns = space.random().names().stream().mapToInt(names::indexOf).toArray();
        return runs.designs()
                .beside(Matrix.of(
                        runs.size(), columns.length, (i, k) -> columns[k] < 0 ? 0 : values.get(i, columns[k])));
    }
}
