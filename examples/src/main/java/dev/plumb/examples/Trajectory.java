package dev.plumb.examples;

import dev.plumb.numeric.Matrix;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.ODEStateAndDerivative;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince54Integrator;
import org.hipparchus.ode.sampling.StepNormalizer;
import org.hipparchus.ode.sampling.StepNormalizerBounds;

/** Solves an autonomous ODE with Hipparchus. */
final class Trajectory {
    private Trajectory() {}

    /** The states at count evenly spaced times from 0 to the end. Throws if that takes more than {@code effort} slopes. */
    static Matrix of(
            UnaryOperator<double[]> slope, double[] start, double end, int count, double tolerance, int effort) {
        List<double[]> states = new ArrayList<>();
        DormandPrince54Integrator integrator = new DormandPrince54Integrator(1e-12, end, tolerance, tolerance);
        integrator.setMaxEvaluations(effort);
        integrator.addStepHandler(new StepNormalizer(
                end / (count - 1),
                (ODEStateAndDerivative state, boolean last) -> states.add(state.getPrimaryState()),
                StepNormalizerBounds.BOTH));
        integrator.integrate(
                new OrdinaryDifferentialEquation() {
                    @Override
                    public int getDimension() {
                        return start.length;
                    }

                    @Override
                    public double[] computeDerivatives(double time, double[] state) {
                        return slope.apply(state);
                    }
                },
                new ODEState(0, start),
                end);
        return Matrix.ofRows(states.subList(0, count), start.length);
    }
}
