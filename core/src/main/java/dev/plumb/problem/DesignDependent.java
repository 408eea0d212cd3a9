package dev.plumb.problem;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A distribution whose parameters are functions of design variables, as a part's true size scatters round its nominal
 * one.
 *
 * @param example the distribution at some design, which shows what kind it is
 */
public record DesignDependent(List<String> variables, Distribution.Family family, Distribution example)
        implements Distribution {
    /** Designs spread over the space at which the parameters are checked, besides its corners; heuristic. */
    private static final int PROBES = 512;

    /** The corners are checked in up to this many variables; heuristic. */
    private static final int MAX_CORNER_VARIABLES = 10;

    @Override
    public double fromNormal(double z) {
        throw new InputException(
                "a distribution that depends on " + Text.list(variables) + " cannot be drawn without a design");
    }

    @Override
    public boolean continuous() {
        return example.continuous();
    }

    @Override
    public boolean affine() {
        return example.affine();
    }

    /** Where its variables stand in a design. */
    public int[] sources(DesignSpace space) {
        List<String> names = space.names();
        int[] sources = new int[variables.size()];
        for (int k = 0; k < sources.length; k++) {
            sources[k] = names.indexOf(variables.get(k));
            if (sources[k] < 0) {
                throw new InputException("a distribution depends on " + Text.quote(variables.get(k))
                        + ", which is not a design variable; " + Text.suggest(variables.get(k), names));
            }
        }
        return sources;
    }

    /** The distribution at a design. */
    public Distribution at(DesignSpace space, double[] design) {
        return family.at(Vectors.pick(design, sources(space)));
    }

    /**
     * Refuses parameters that are not valid at some design of a space, as far as its corners and a spread of designs
     * show.
     */
    public void check(String name, DesignSpace space) {
        int[] sources = sources(space);
        List<double[]> designs = new ArrayList<>();
        for (int corner = 0; corner < 1 << Math.min(MAX_CORNER_VARIABLES, sources.length); corner++) {
            double[] unit = Vectors.filled(space.size(), 0.5);
            for (int s = 0; s < sources.length; s++) {
                unit[sources[s]] = (corner >> s) & 1;
            }
            designs.add(space.fromUnit(unit));
        }
        Matrix spread = space.sobol(PROBES, new double[space.size()]);
        IntStream.range(0, PROBES).mapToObj(spread::row).forEach(designs::add);
        for (double[] design : designs) {
            try {
                family.at(Vectors.pick(design, sources));
            } catch (InputException e) {
                throw new InputException(
                        "random." + name + ", at " + space.describe(design) + ": " + e.getMessage()
                                + "; narrow the bounds, or change the formula",
                        e);
            }
        }
    }
}
