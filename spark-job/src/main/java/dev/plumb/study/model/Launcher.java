package dev.plumb.study.model;

import dev.plumb.problem.Text;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Where a program's runs are made: on the executor itself, or through a cluster's queue. */
interface Launcher extends Serializable {
    /** Within a run's folder: the program's working folder, and the files of its two streams. */
    String WORK = "work";

    String STDOUT = "stdout";
    String STDERR = "stderr";

    /**
     * One try of a run.
     *
     * @param given the text of its input file
     * @param inputFile where that goes in the working folder. It is also the program's stdin
     */
    record Call(
            long run,
            double[] values,
            List<String> command,
            Map<String, String> environment,
            String given,
            String inputFile,
            double timeout) {
        /** What is wrong with an exit status; empty if nothing is. */
        static String fault(int status) {
            return status == 0 ? "" : "exited with status " + status;
        }

        String timedOut() {
            return "passed its time limit of " + Text.number(timeout) + " s";
        }
    }

    /** The files of a run, before and after it. */
    interface Exchange {
        void write(Path folder) throws IOException;

        /** The outputs, or else a {@link dev.plumb.problem.RunFailure}, which is certain if the program had a fault. */
        double[] read(Path folder, String fault) throws IOException;
    }

    double[] run(Call call, Exchange exchange) throws IOException;
}
