package dev.plumb.spark;

import dev.plumb.io.storage.Limits;
import dev.plumb.io.storage.Storage;
import dev.plumb.numeric.CodePath;
import dev.plumb.problem.InputException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.util.Utils$;
import org.jspecify.annotations.Nullable;

/** The command line's Spark context, started only when something needs it, and in the background if asked early. */
public final class Cluster implements AutoCloseable {
    private static final String LOOPBACK = "127.0.0.1";

    private final @Nullable String master;
    private final List<String> jars;
    private final boolean verbose;
    private @Nullable CompletableFuture<JavaSparkContext> context;
    private int waitingTasks;

    /** A null master means spark-submit's, or else local[*]. The jars are sent to the executors. */
    public Cluster(@Nullable String master, List<String> jars, boolean verbose) {
        this.master = master;
        this.jars = jars;
        this.verbose = verbose;
    }

    /** Lets embedded Spark run this many tasks at once, even beyond the cores, since they only wait for a program. */
    public void allowWaiting(int tasks) {
        waitingTasks = tasks;
    }

    /** Starts Spark in the background, so that work on the driver can go on meanwhile. */
    public void start() {
        if (context == null) {
            Limits.requireHeapForSpark();
            context =
                    CompletableFuture.supplyAsync(this::create, task -> new Thread(task, "plumb-spark-start").start());
        }
    }

    /** In cluster mode, YARN fails an application that starts no context, or is slow to. */
    public void startIfExpected() {
        if ("yarn".equals(System.getProperty("spark.master")) && Storage.driverIsRemote()) {
            context();
        }
    }

    /** Whether it has been asked to start, and has yet to. */
    public boolean starting() {
        return context != null && !context.isDone();
    }

    public JavaSparkContext context() {
        start();
        try {
            return Objects.requireNonNull(context).join();
        } catch (CompletionException e) {
            String reason =
                    String.valueOf(Objects.requireNonNullElse(e.getCause(), e).getMessage());
            throw reason.contains("Master URL")
                    ? new InputException(reason, e)
                    : new IllegalStateException("Spark did not start: " + reason, e);
        }
    }

    /** Whether the executors share this machine's disk. */
    public boolean isLocal() {
        String url = master != null ? master : System.getProperty("spark.master", "local");
        return url.equals("local") || url.startsWith("local[");
    }

    /** Where a site has no logging settings, Spark loads its own when it first logs. That must come before the level is set. */
    private static void quieten(Level level) {
        Utils$.MODULE$.initializeLogIfNecessary(false, true);
        Configurator.setRootLevel(level);
    }

    private JavaSparkContext create() {
        boolean submitted = System.getProperty("spark.master") != null;
        Level level = verbose ? Level.INFO : submitted ? Level.ERROR : Level.FATAL;
        quieten(level);
        SparkConf conf = new SparkConf()
                .setIfMissing("spark.app.name", "Plumb")
                .setIfMissing("spark.driver.maxResultSize", "0")
                .setIfMissing("spark.master", "local[*]")
                // A speculative copy of a task would run a simulator twice, and Spark has no such setting for one
                // stage.
                .set("spark.speculation", "false");
        if (master != null) {
            conf.setMaster(master);
        }
        int cores = Runtime.getRuntime().availableProcessors();
        if (waitingTasks > cores && conf.get("spark.master").equals("local[*]")) {
            conf.setMaster("local[" + waitingTasks + "]")
                    .setIfMissing("spark.default.parallelism", Integer.toString(cores));
        }
        // A native BLAS would otherwise start a thread for every core in every task.
        conf.setIfMissing("spark.executorEnv.OPENBLAS_NUM_THREADS", "1")
                .setIfMissing("spark.executorEnv.MKL_NUM_THREADS", "1");
        if (!submitted) {
            conf.setIfMissing("spark.ui.enabled", "false")
                    .setIfMissing("spark.executor.extraJavaOptions", CodePath.FLAG);
        }
        if (isLocal()) {
            // The tasks share the driver's JVM, which must live to say why one of them failed.
            conf.setIfMissing("spark.executor.killOnFatalError.depth", "0")
                    .setIfMissing("spark.driver.host", LOOPBACK)
                    .setIfMissing("spark.driver.bindAddress", LOOPBACK)
                    .setIfMissing("spark.broadcast.compress", "false");
        }
        JavaSparkContext started = new JavaSparkContext(conf);
        if (!isLocal()) {
            if (!submitted) {
                Arrays.stream(JavaSparkContext.jarOfClass(Cluster.class)).forEach(started::addJar);
            }
            jars.forEach(started::addJar);
        }
        return started;
    }

    @Override
    public void close() {
        if (context != null) {
            context.handle((started, failure) -> Optional.ofNullable(started))
                    .join()
                    .ifPresent(JavaSparkContext::stop);
        }
    }
}
