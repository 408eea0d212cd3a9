package dev.plumb.cli;

import dev.plumb.io.storage.Limits;
import dev.plumb.job.Failures;
import dev.plumb.problem.RunFailure;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The command line. */
@Command(
        name = "plumb",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        versionProvider = Main.Version.class,
        sortOptions = false,
        usageHelpWidth = 100,
        description = "Finds the best design under uncertainty, and says how far to trust it.",
        subcommands = {
            OptimizeCommand.class,
            PredictCommand.class,
            SuggestCommand.class,
            SampleCommand.class,
            SimulateCommand.class,
            ReferenceCommand.class,
            SolveCommand.class,
            AnalyzeCommand.class,
            CalibrateCommand.class
        },
        exitCodeListHeading = "%nExit status:%n",
        exitCodeList = {"0:done", "2:bad input or usage", "3:no feasible design", "1:anything else"})
public final class Main {
    static final int FAILED = 1;
    static final int BAD_INPUT = 2;
    static final int INFEASIBLE = 3;

    private Main() {}

    public static void main(String[] arguments) {
        endOnLackOfMemory();
        int status = run(arguments, writer(System.out), writer(System.err));
        // On success the JVM is left to end by itself: YARN takes an exit from user code for a failure.
        if (status != 0 && !Interruption.underWay()) {
            System.exit(status);
        }
    }

    /** A thread of Spark's that dies for lack of memory would leave the job waiting for ever. */
    private static void endOnLackOfMemory() {
        byte[] line = ("plumb: " + Limits.outOfMemory().getMessage() + "\n").getBytes(StandardCharsets.UTF_8);
        Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> {
            if (failure instanceof OutOfMemoryError) {
                synchronized (line) {
                    System.err.writeBytes(line);
                    Runtime.getRuntime().halt(BAD_INPUT);
                }
            }
            failure.printStackTrace();
        });
    }

    private static PrintWriter writer(PrintStream stream) {
        return new PrintWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8), true);
    }

    /** Runs one command and returns its exit status. */
    public static int run(String[] arguments, PrintWriter out, PrintWriter err) {
        CommandLine line = new CommandLine(new Main())
                .setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setOverwrittenOptionsAllowed(true);
        line.setParameterExceptionHandler((failure, given) -> {
            String help = failure.getCommandLine().getCommandSpec().qualifiedName() + " --help";
            return complain(
                    err,
                    String.valueOf(failure.getMessage()).replace("subcommand", "verb") + " (see " + help + ")",
                    BAD_INPUT);
        });
        line.setExecutionExceptionHandler((failure, command, parsed) -> {
            if (Interruption.underWay()) {
                return FAILED;
            }
            if (Stream.<Throwable>iterate(failure, Objects::nonNull, Throwable::getCause)
                    .anyMatch(cause -> String.valueOf(cause.getMessage()).contains("getSubject is"))) {
                return complain(
                        err,
                        "this Spark cannot run on Java " + Runtime.version().feature()
                                + "; set JAVA_HOME to Java 17 or 21, or use Spark 4.3, which also runs on Java 25",
                        FAILED);
            }
            if (Arrays.asList(arguments).contains("--verbose")
                    && !Failures.isBadInput(failure)
                    && !(failure instanceof RunFailure)) {
                failure.printStackTrace(err);
            }
            return complain(
                    err,
                    Failures.message(failure) + (Failures.isForeseen(failure) ? "" : " (--verbose shows where)"),
                    Failures.isBadInput(failure) ? BAD_INPUT : FAILED);
        });
        try {
            return line.execute(arguments);
        } catch (OutOfMemoryError e) {
            return complain(err, Failures.message(e), BAD_INPUT);
        } finally {
            out.flush();
            err.flush();
        }
    }

    private static int complain(PrintWriter err, String message, int status) {
        err.println("plumb: " + message);
        return status;
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "Plumb "
                        + Objects.requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(unpackaged)")
            };
        }
    }
}
