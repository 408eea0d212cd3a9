package dev.plumb.problem;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.expression.CompiledFormulas;
import dev.plumb.problem.expression.CurveFormula;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A model with a study's curves. It turns random inputs into fields, which the model within may read point by point. Its
 * outputs are that model's, then the fields' points, and then any readings that the model does not give itself.
 */
public final class CurveModel implements ForwardingModel {
    private static final long serialVersionUID = 1;

    /** About how long one term of a field takes; heuristic. */
    private static final double SECONDS_PER_TERM = 1e-9;

    private final Model model;
    private final List<String> inputs;
    private final List<RandomField> fields;
    private final Curves curves;
    private final transient List<String> outputs;
    private final transient int[] sources;
    private final transient int[] offsets;
    private final transient List<CompiledFormulas> readings;
    private final transient List<int[]> places;

    /** For a study with these design variables and random inputs. */
    public CurveModel(Model model, List<String> inputs, List<RandomField> fields, Curves curves) {
        this.model = model;
        this.inputs = List.copyOf(inputs);
        this.fields = List.copyOf(fields);
        this.curves = curves;
        List<CurveFormula> own = curves.readings().stream()
                .filter(name -> !model.outputs().contains(name))
                .map(name -> curves.formula(name).orElseThrow())
                .toList();
        this.outputs = Stream.of(
                        model.outputs().stream(),
                        fields.stream().flatMap(field -> field.axis().columns(field.name()).stream()),
                        own.stream().map(CurveFormula::text))
                .flatMap(names -> names)
                .toList();
        List<String> columns = Stream.concat(inputs.stream(), outputs.stream()).toList();
        this.sources = model.inputs().stream()
                .mapToInt(name -> {
                    if (!columns.contains(name)) {
                        throw new InputException("the model reads " + Text.quote(name)
                                + ", which is no design variable, random input or point of a field; "
                                + Text.suggest(name, columns));
                    }
                    return columns.indexOf(name);
                })
                .toArray();
        this.offsets = fields.stream()
                .mapToInt(field -> inputs.indexOf(field.inputs().get(0)))
                .toArray();
        this.places = own.stream().map(formula -> formula.places(columns)).toList();
        this.readings = own.stream().map(CurveFormula::compiled).toList();
    }

    /** Compiled code does not travel. */
    private Object readResolve() {
        return new CurveModel(model, inputs, fields, curves);
    }

    /** The curves of a model, however it is wrapped. */
    public static Optional<CurveModel> of(Model model) {
        return model instanceof CurveModel own
                ? Optional.of(own)
                : model instanceof ForwardingModel wrapper ? of(wrapper.model()) : Optional.empty();
    }

    public static Curves curvesOf(Model model) {
        return of(model).map(own -> own.curves).orElse(Curves.NONE);
    }

    public List<RandomField> fields() {
        return fields;
    }

    @Override
    public Model model() {
        return model;
    }

    @Override
    public List<String> inputs() {
        return inputs;
    }

    @Override
    public List<String> outputs() {
        return outputs;
    }

    /** A run's row, with its inputs and its fields, and NaN for the rest. */
    public double[] begun(double[] given) {
        double[] row = Arrays.copyOf(given, inputs.size() + outputs.size());
        Arrays.fill(row, inputs.size(), row.length, Double.NaN);
        int at = inputs.size() + model.outputs().size();
        for (int f = 0; f < offsets.length; f++) {
            double[] values = fields.get(f).values(given, offsets[f]);
            System.arraycopy(values, 0, row, at, values.length);
            at += values.length;
        }
        return row;
    }

    private double[] finished(double[] row, double[] given) {
        System.arraycopy(given, 0, row, inputs.size(), given.length);
        double[] value = new double[1];
        for (int r = 0; r < readings.size(); r++) {
            readings.get(r).evaluate(Vectors.pick(row, places.get(r)), value);
            row[row.length - readings.size() + r] = value[0];
        }
        return row;
    }

    @Override
    public void evaluate(long run, double[] in, double[] out) {
        double[] row = begun(in);
        double[] own = Vectors.filled(model.outputs().size(), Double.NaN);
        model.evaluate(run, Vectors.pick(row, sources), own);
        System.arraycopy(finished(row, own), in.length, out, 0, out.length);
    }

    @Override
    public boolean isVectorised() {
        return model.isVectorised();
    }

    @Override
    public Matrix evaluateAll(Matrix in) {
        Matrix rows = Matrix.ofRows(
                IntStream.range(0, in.rows()).mapToObj(i -> begun(in.row(i))).toList(), inputs.size() + outputs.size());
        Matrix own = model.evaluateAll(rows.pickColumns(sources));
        return Matrix.ofRows(
                        IntStream.range(0, in.rows())
                                .mapToObj(i -> finished(rows.row(i), own.row(i)))
                                .toList(),
                        rows.columns())
                .columnRange(inputs.size(), rows.columns());
    }

    /** No solver moves a field's inputs, so their slopes are left at zero. */
    @Override
    public boolean gradient(double[] in, int output, double[] gradient) {
        double[] slopes = new double[sources.length];
        if (output >= model.outputs().size() || !model.gradient(Vectors.pick(begun(in), sources), output, slopes)) {
            return false;
        }
        Arrays.fill(gradient, 0);
        IntStream.range(0, sources.length)
                .filter(k -> sources[k] < in.length)
                .forEach(k -> gradient[sources[k]] = slopes[k]);
        return true;
    }

    @Override
    public boolean hasGradient() {
        return model.hasGradient() && readings.isEmpty();
    }

    @Override
    public boolean dependsOn(int output, List<String> names) {
        return output >= model.outputs().size()
                || model.dependsOn(
                        output,
                        Stream.concat(
                                        names.stream(),
                                        fields.stream()
                                                .filter(field -> !Collections.disjoint(field.inputs(), names))
                                                .flatMap(field -> field.axis().columns(field.name()).stream()))
                                .toList());
    }

    @Override
    public double seconds() {
        return model.seconds()
                + SECONDS_PER_TERM
                        * fields.stream()
                                .mapToDouble(field -> field.modes().data().length)
                                .sum();
    }
}
