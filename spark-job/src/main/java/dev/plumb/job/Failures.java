package dev.plumb.job;

import dev.plumb.io.storage.Limits;
import dev.plumb.problem.InputException;
import dev.plumb.problem.RunFailure;
import java.io.UncheckedIOException;

/** What a user is told of a job that has thrown. */
public final class Failures {
    private Failures() {}

    public static boolean isBadInput(Throwable failure) {
        return failure instanceof InputException || failure instanceof OutOfMemoryError;
    }

    /** Whether its message says all that a user needs. */
    public static boolean isForeseen(Throwable failure) {
        return isBadInput(failure) || failure instanceof RunFailure || failure instanceof UncheckedIOException;
    }

    /** One line, followed for a failed run by the end of its output. */
    public static String message(Throwable failure) {
        if (failure instanceof OutOfMemoryError) {
            return String.valueOf(Limits.outOfMemory().getMessage());
        }
        if (failure instanceof RunFailure run && !run.log().isEmpty()) {
            return run.getMessage() + "\nIts output ended:\n" + run.log();
        }
        return isForeseen(failure)
                ? String.valueOf(failure.getMessage())
                : failure.toString().lines().findFirst().orElse("");
    }
}
