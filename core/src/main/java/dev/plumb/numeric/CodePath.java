package dev.plumb.numeric;

/** Chooses once between the vector loops and their scalar twins. */
public final class CodePath {
    /** The JVM flag that enables the vector loops. */
    public static final String FLAG = "--add-modules=jdk.incubator.vector";

    static final Loops LOOPS = choose();

    private CodePath() {}

    /** "vector" or "scalar". */
    public static String name() {
        return LOOPS instanceof ScalarLoops ? "scalar" : "vector";
    }

    private static Loops choose() {
        if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
            return new ScalarLoops();
        }
        return Holder.load();
    }

    /** Keeps the vector classes from being linked until they are known to exist. */
    private static final class Holder {
        static Loops load() {
            return new VectorLoops();
        }
    }
}
