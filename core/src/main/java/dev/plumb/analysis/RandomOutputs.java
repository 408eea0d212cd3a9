package dev.plumb.analysis;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import java.io.Serializable;
import java.util.List;

/** Some outputs as functions of standard normals: those of an {@link InputLaw}, and one more for noise. */
public interface RandomOutputs extends Serializable {
    InputLaw law();

    List<String> outputs();

    /** Whether the outputs have noise, which the last normal drives. */
    boolean noisy();

    /** A row of outputs for each row of normals. */
    Matrix at(Matrix normals);

    /**
     * For each output, a column for each of this many other functions that the runs would also allow. None for a model
     * itself.
     */
    default List<Matrix> alternatives(Matrix normals, int count, Gaussians random) {
        return List.of();
    }

    /** About the spread of an output over the runs that it was learnt from; zero for a model itself. */
    default double spread(int output) {
        return 0;
    }

    /** About how long one row of {@link #at} takes. */
    double seconds();

    default int dimension() {
        return law().dimension() + (noisy() ? 1 : 0);
    }
}
