package dev.plumb.problem.expression;

/** All that compiled formulas call: one method for each {@link Op}, under its name. A comparison with NaN is NaN. */
final class Arithmetic {
    private Arithmetic() {}

    static double add(double a, double b) {
        return a + b;
    }

    static double subtract(double a, double b) {
        return a - b;
    }

    static double multiply(double a, double b) {
        return a * b;
    }

    static double divide(double a, double b) {
        return a / b;
    }

    static double power(double a, double b) {
        return Math.pow(a, b);
    }

    static double negate(double a) {
        return -a;
    }

    static double below(double a, double b) {
        return a < b ? 1 : a >= b ? 0 : Double.NaN;
    }

    static double atmost(double a, double b) {
        return 1 - below(b, a);
    }

    static double equal(double a, double b) {
        return 1 - unequal(a, b);
    }

    static double unequal(double a, double b) {
        return below(a, b) + below(b, a);
    }

    static double sign(double a) {
        return Math.signum(a);
    }

    /** A product in which zero wins, so that a branch not taken cannot spoil a derivative with its NaN. */
    static double chain(double a, double b) {
        return a == 0 || b == 0 ? 0 : a * b;
    }

    static double sin(double a) {
        return Math.sin(a);
    }

    static double cos(double a) {
        return Math.cos(a);
    }

    static double tan(double a) {
        return Math.tan(a);
    }

    static double asin(double a) {
        return Math.asin(a);
    }

    static double acos(double a) {
        return Math.acos(a);
    }

    static double atan(double a) {
        return Math.atan(a);
    }

    static double tanh(double a) {
        return Math.tanh(a);
    }

    static double exp(double a) {
        return Math.exp(a);
    }

    static double log(double a) {
        return Math.log(a);
    }

    static double sqrt(double a) {
        return Math.sqrt(a);
    }

    static double abs(double a) {
        return Math.abs(a);
    }

    static double floor(double a) {
        return Math.floor(a);
    }

    static double min(double a, double b) {
        return Math.min(a, b);
    }

    static double max(double a, double b) {
        return Math.max(a, b);
    }

    /** {@link Op#IF}. */
    static double choose(double condition, double yes, double no) {
        return Double.isNaN(condition) ? Double.NaN : condition != 0 ? yes : no;
    }

    /** One of some entries of a table, by a label's code. */
    static double lookup(double code, double size, double[] table, int from) {
        return code >= 0 && code < size ? table[from + (int) code] : Double.NaN;
    }
}
