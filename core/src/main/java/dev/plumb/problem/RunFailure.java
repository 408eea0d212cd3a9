package dev.plumb.problem;

/** One run of a model failed, or so many did that a study cannot go on. */
public final class RunFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final String log;

    /** The log is the end of what the simulator wrote to stderr; it may be empty. */
    public RunFailure(String reason, String log) {
        super(reason);
        this.log = log;
    }

    public String log() {
        return log;
    }
}
