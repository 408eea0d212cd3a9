package dev.plumb.problem;

/** Bad input or usage. The message names the cause in one line, for the user. */
public final class InputException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    public InputException(String message) {
        super(message);
    }

    public InputException(String message, Throwable cause) {
        super(message, cause);
    }

    /** Refuses a setting unless it is valid, as in "chains.count must be at least 1, not 0". */
    public static void require(boolean valid, String setting, String rule, double value) {
        if (!valid) {
            throw new InputException(setting + " must be " + rule + ", not " + Text.exact(value));
        }
    }
}
