package dev.plumb.study.model;

import dev.plumb.numeric.Matrix;
import dev.plumb.problem.ExternalModel;
import dev.plumb.problem.RunFailure;
import dev.plumb.study.PythonSource;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CancellationException;

/**
 * A Python function as a model. Each thread that calls it borrows one of its JVM's {@link PythonWorkers}.
 *
 * @param job tells its workers from those of any other job
 * @param plan its inputs and outputs, as a worker is told them
 * @param identity a digest of the function's code and files
 * @param timeout seconds for one call
 */
record PythonModel(
        String job,
        PythonSource source,
        byte[] plan,
        List<String> inputs,
        List<String> outputs,
        boolean isVectorised,
        String identity,
        double timeout,
        int retries,
        int concurrency)
        implements ExternalModel {

    @Override
    public void evaluate(double[] in, double[] out) {
        for (int attempt = 0; ; attempt++) {
            try {
                call(in, 1).asDoubleBuffer().get(out);
                return;
            } catch (RunFailure e) {
                if (attempt == retries) {
                    throw e;
                }
            }
        }
    }

    @Override
    public Matrix evaluateAll(Matrix rows) {
        Matrix results = Matrix.zeros(rows.rows(), outputs.size());
        call(rows.data(), rows.rows()).asDoubleBuffer().get(results.data());
        return results;
    }

    private ByteBuffer call(double[] values, int rows) {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("the job is being stopped");
        }
        PythonWorker worker = PythonWorkers.take(job).orElseGet(this::started);
        try {
            return worker.call(values, rows, timeout);
        } catch (RunFailure e) {
            throw new RunFailure("the function " + e.getMessage(), e.log());
        } finally {
            PythonWorkers.give(job, worker);
        }
    }

    /** The function has loaded on the driver, so a failure here is this machine's and not the run's. */
    private PythonWorker started() {
        PythonWorker worker = PythonWorker.start(source);
        try {
            worker.load(source, false);
            worker.plan(plan);
            return worker;
        } catch (RunFailure e) {
            worker.close();
            throw new UncheckedIOException(
                    "an executor's Python cannot load " + source.name() + ": " + e.getMessage()
                            + "; install there what it imports, and name that Python in PYSPARK_PYTHON",
                    new IOException(e));
        }
    }
}
