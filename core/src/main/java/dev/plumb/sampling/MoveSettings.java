package dev.plumb.sampling;

import dev.plumb.problem.Text;
import java.io.Serializable;

/**
 * How a chain moves a table's rows: each in its own local basis, or all together in the diffusion-maps basis.
 *
 * @param neighbours in a local basis; zero for the whole table
 * @param reach from 0 to 1: the share of the neighbours' spread that a row has moved by when the chain ends
 * @param degree of the {@link CurvedRelations} that are kept; zero for none
 * @param steps in the diffusion-maps basis; zero for a local basis
 * @param basisSize of that basis; zero for automatic
 */
public record MoveSettings(int neighbours, double reach, int degree, int steps, int basisSize) implements Serializable {
    static MoveSettings local(int neighbours, double reach, int degree) {
        return new MoveSettings(neighbours, reach, degree, 0, 0);
    }

    static MoveSettings diffusion(int steps, int basisSize) {
        return new MoveSettings(Block.MAX_NEIGHBOURS / 4, 0, 0, steps, basisSize);
    }

    public String text() {
        return steps > 0
                ? steps + " steps in the diffusion-maps basis" + (basisSize > 0 ? " of " + basisSize + " vectors" : "")
                : "a reach of " + Text.number(reach) + " in the basis of "
                        + (neighbours == 0 ? "the whole table" : "each row's " + neighbours + " neighbours")
                        + (degree > 0 ? ", keeping relations of degree " + degree : "");
    }
}
