package dev.plumb.benchmarks;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.CurveModel;
import dev.plumb.problem.Curves;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.Model;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Variable;
import dev.plumb.problem.expression.Axis;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A family of curves along an axis from 0 to 1, made up from a seed. It has two design variables from 0 to 1 and three
 * standard normal inputs, which set its size, its shape and its place along the axis.
 *
 * @param weights of the two variables and the three inputs, in each of those three
 */
record InventedCurve(Kind kind, Matrix weights) implements Serializable {
    enum Kind {
        /** A sum of three sine waves, as a beam's deflection is. */
        MODES,
        /** A damped step response. */
        STEP,
        /** A resonance, whose peak moves by about its own width. */
        RESONANCE,
        /** A bump that moves by about twice its width. */
        MOVING_BUMP
    }

    static final DesignSpace SPACE = DesignSpace.of(Variable.between("a", 0, 1), Variable.between("b", 0, 1));

    static InventedCurve of(Kind kind, long seed) {
        Gaussians random = new Gaussians(seed, "invented curve", 0);
        return new InventedCurve(
                kind,
                Matrix.of(
                        3,
                        5,
                        (effect, k) -> k < 2 ? 1.5 * random.next() : k - 2 == effect ? 0.8 : 0.3 * random.next()));
    }

    /** For a row of the design and the random inputs. */
    double[] curve(double[] inputs, double[] axis) {
        double[] e = weights.times(Vectors.of(5, k -> k < 2 ? inputs[k] - 0.5 : inputs[k]));
        double size = Math.exp(0.15 * e[0]);
        return Arrays.stream(axis)
                .map(x -> size
                        * switch (kind) {
                            case MODES ->
                                Math.sin(Math.PI * x)
                                        + 0.3 * e[1] * Math.sin(2 * Math.PI * x)
                                        + 0.2 * e[2] * Math.sin(3 * Math.PI * x);
                            case STEP ->
                                1 - Math.exp(-4 * x * Math.exp(0.25 * e[1])) * Math.cos(14 * x * Math.exp(0.1 * e[2]));
                            case RESONANCE ->
                                1
                                        / Math.hypot(
                                                1 - Math.pow(2 * x * Math.exp(0.08 * e[2]), 2),
                                                0.4 * x * Math.exp(0.2 * e[1]));
                            case MOVING_BUMP ->
                                Math.exp(-0.5 * Math.pow((x - 0.5 - 0.1 * e[2]) / (0.06 * Math.exp(0.15 * e[1])), 2));
                        })
                .toArray();
    }

    /** Some curves at one design. */
    Matrix draws(double[] design, double[] axis, int count, Gaussians random) {
        return Matrix.ofRows(
                IntStream.range(0, count)
                        .mapToObj(i -> curve(
                                DoubleStream.concat(Arrays.stream(design), Arrays.stream(random.vector(3)))
                                        .toArray(),
                                axis))
                        .toList(),
                axis.length);
    }

    /** As a model that gives the curve v with its peak as a reading, or else only that peak, under the same name. */
    Simulation simulation(Axis axis, boolean whole) {
        List<String> inputs = List.of("a", "b", "u1", "u2", "u3");
        RandomInputs.Builder random = RandomInputs.builder();
        inputs.subList(2, 5).forEach(name -> random.add(name, Distribution.normal(0, 1)));
        Model model = new Points(this, inputs, whole ? axis.columns("v") : List.of("max(v)"), axis.at());
        return new Simulation(
                SPACE,
                random.build(),
                whole
                        ? new CurveModel(
                                model, inputs, List.of(), new Curves(Map.of("x", axis, "v", axis), List.of("max(v)")))
                        : model);
    }

    private record Points(InventedCurve family, List<String> inputs, List<String> outputs, double[] axis)
            implements Model {
        @Override
        public void evaluate(double[] in, double[] out) {
            double[] curve = family.curve(in, axis);
            System.arraycopy(out.length == 1 ? new double[] {Vectors.max(curve)} : curve, 0, out, 0, out.length);
        }
    }
}
