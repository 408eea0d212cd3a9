package dev.plumb.numeric;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * A dense matrix in one row-major array. The array is shared, not copied.
 *
 * @param rows the number of rows
 * @param columns the number of columns
 * @param data entry (i, j) is at {@code i * columns + j}
 */
public record Matrix(int rows, int columns, double[] data) implements Serializable {
    /** The value of one entry. */
    @FunctionalInterface
    public interface Entry {
        double at(int row, int column);
    }

    public Matrix {
        if (rows < 0 || columns < 0 || (long) rows * columns != data.length) {
            throw new IllegalArgumentException(data.length + " values do not fill " + rows + " x " + columns);
        }
    }

    public static Matrix zeros(int rows, int columns) {
        return new Matrix(rows, columns, new double[Math.multiplyExact(rows, columns)]);
    }

    /** Calls {@code entry} in row-major order. */
    public static Matrix of(int rows, int columns, Entry entry) {
        Matrix matrix = zeros(rows, columns);
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < columns; j++) {
                matrix.data[i * columns + j] = entry.at(i, j);
            }
        }
        return matrix;
    }

    public static Matrix ofRows(List<double[]> rows, int columns) {
        return of(rows.size(), columns, (i, j) -> rows.get(i)[j]);
    }

    public static Matrix ofColumns(List<double[]> columns, int rows) {
        return of(rows, columns.size(), (i, j) -> columns.get(j)[i]);
    }

    public static Matrix ofRow(double... row) {
        return new Matrix(1, row.length, row);
    }

    public static Matrix ofColumn(double... column) {
        return new Matrix(column.length, 1, column);
    }

    /** The rows of all the parts, in order. There must be at least one part. */
    public static Matrix stack(List<Matrix> parts) {
        Matrix all = zeros(parts.stream().mapToInt(Matrix::rows).sum(), parts.get(0).columns);
        int at = 0;
        for (Matrix part : parts) {
            System.arraycopy(part.data, 0, all.data, at, part.data.length);
            at += part.data.length;
        }
        return all;
    }

    public double get(int row, int column) {
        return data[row * columns + column];
    }

    public void set(int row, int column, double value) {
        data[row * columns + column] = value;
    }

    public void add(int row, int column, double value) {
        data[row * columns + column] += value;
    }

    public double[] row(int row) {
        return Arrays.copyOfRange(data, row * columns, (row + 1) * columns);
    }

    public double[] column(int column) {
        return Vectors.of(rows, i -> get(i, column));
    }

    public Matrix pickRows(int[] picked) {
        return of(picked.length, columns, (i, j) -> get(picked[i], j));
    }

    public Matrix pickColumns(int[] picked) {
        return of(rows, picked.length, (i, j) -> get(i, picked[j]));
    }

    public Matrix rowRange(int from, int to) {
        return new Matrix(to - from, columns, Arrays.copyOfRange(data, from * columns, to * columns));
    }

    public Matrix columnRange(int from, int to) {
        return of(rows, to - from, (i, j) -> get(i, from + j));
    }

    /** This matrix with the columns of another to its right. */
    public Matrix beside(Matrix right) {
        Matrix both = zeros(rows, columns + right.columns);
        for (int i = 0; i < rows; i++) {
            System.arraycopy(data, i * columns, both.data, i * both.columns, columns);
            System.arraycopy(right.data, i * right.columns, both.data, i * both.columns + columns, right.columns);
        }
        return both;
    }

    public Matrix copy() {
        return new Matrix(rows, columns, data.clone());
    }

    public Matrix transpose() {
        Matrix turned = zeros(columns, rows);
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < columns; j++) {
                turned.data[j * rows + i] = data[i * columns + j];
            }
        }
        return turned;
    }

    public Matrix scaled(double factor) {
        return new Matrix(rows, columns, Vectors.of(data.length, i -> factor * data[i]));
    }

    /** Adds a multiple of another matrix in place. */
    public void addScaled(double factor, Matrix other) {
        for (int i = 0; i < data.length; i++) {
            data[i] += factor * other.data[i];
        }
    }

    public Matrix times(Matrix right) {
        Matrix product = zeros(rows, right.columns);
        Products.add(
                rows, right.columns, columns, 1, Panel.of(this, 0, 0), Panel.of(right, 0, 0), Panel.of(product, 0, 0));
        return product;
    }

    /** The transpose of this matrix times another. */
    public Matrix transposeTimes(Matrix right) {
        Matrix product = zeros(columns, right.columns);
        Products.add(
                columns,
                right.columns,
                rows,
                1,
                Panel.of(this, 0, 0).transpose(),
                Panel.of(right, 0, 0),
                Panel.of(product, 0, 0));
        return product;
    }

    public double[] times(double[] vector) {
        double[] product = new double[rows];
        for (int i = 0; i < rows; i++) {
            double sum = 0;
            for (int j = 0; j < columns; j++) {
                sum += data[i * columns + j] * vector[j];
            }
            product[i] = sum;
        }
        return product;
    }

    public double[] transposeTimes(double[] vector) {
        double[] product = new double[columns];
        double[] row = new double[columns];
        for (int i = 0; i < rows; i++) { // The JIT compiler vectorises a loop only if its arrays share one index.
            System.arraycopy(data, i * columns, row, 0, columns);
            double weight = vector[i];
            for (int j = 0; j < row.length; j++) {
                product[j] += row[j] * weight;
            }
        }
        return product;
    }

    public double[] columnMeans() {
        return Vectors.of(columns, j -> Vectors.mean(column(j)));
    }

    /** This matrix less its column means. */
    public Matrix centred() {
        double[] means = columnMeans();
        return of(rows, columns, (i, j) -> get(i, j) - means[j]);
    }

    /** The sample covariance of the columns, with divisor rows - 1. */
    public Matrix covariance() {
        Matrix centred = centred();
        return centred.transposeTimes(centred).scaled(1.0 / Math.max(1, rows - 1));
    }

    /** The squared distance from a row of this matrix to a row of another. */
    public double squaredDistance(int row, Matrix other, int otherRow) {
        double sum = 0;
        for (int k = 0; k < columns; k++) {
            double difference = data[row * columns + k] - other.data[otherRow * columns + k];
            sum += difference * difference;
        }
        return sum;
    }

    /** The dot product of a row with the same row of another matrix. */
    @Internal
    public double rowProduct(int row, Matrix other) {
        double sum = 0;
        for (int k = row * columns; k < (row + 1) * columns; k++) {
            sum += data[k] * other.data[k];
        }
        return sum;
    }

    /** The squared length of each column. */
    @Internal
    public double[] squaredLengths() {
        double[] sums = new double[columns];
        for (int start = 0; start < data.length; start += columns) {
            for (int j = 0; j < sums.length; j++) {
                sums[j] += data[start + j] * data[start + j];
            }
        }
        return sums;
    }
}
