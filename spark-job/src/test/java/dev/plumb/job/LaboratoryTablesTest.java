package dev.plumb.job;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Cli;
import dev.plumb.io.output.SurrogateFile;
import dev.plumb.io.storage.Storage;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Statistic;
import dev.plumb.study.Study;
import dev.plumb.study.table.TableStudy;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tables with gaps, limits, specimens, batches and known errors, of a hill whose top is 5 at a = 0.4. */
class LaboratoryTablesTest {
    private final List<String> said = new ArrayList<>();
    private final Journal journal = new Journal(said::add);
    private final Random random = new Random(3);

    private static double hill(double a) {
        return 5 - 8 * (a - 0.4) * (a - 0.4);
    }

    private static double spread(int index) {
        return index * 0.618034 % 1;
    }

    private double noisy(double a, double sd) {
        return hill(a) + sd * random.nextGaussian();
    }

    private static Table table(String names, int count, IntFunction<List<Object>> row) {
        return new Table(
                "t",
                List.of(names.split(",")),
                IntStream.range(0, count)
                        .mapToObj(i -> new Table.Row(
                                "",
                                i + 2,
                                row.apply(i).stream().map(String::valueOf).toArray(String[]::new)))
                        .toList());
    }

    private static Study study(String keys) {
        return Study.parse("{design: [a], maximize: y, chains: {count: 8}, " + keys + "}", Storage.fromSystem());
    }

    private SurrogateResult learn(String keys, Table table) {
        return new OptimizeJob(study(keys), table, journal).learn(Fanout.LOCAL, journal);
    }

    private boolean says(String text) {
        return said.stream().anyMatch(line -> line.contains(text));
    }

    private static Estimate held(SurrogateResult result) {
        Optimum optimum = result.search().optimum();
        double truth = hill(optimum.design()[0]);
        assertTrue(
                optimum.objective().lower() <= truth
                        && truth <= optimum.objective().upper(),
                truth + " against " + optimum.objective());
        return optimum.objective();
    }

    @Test
    void aTestMadeOnSomeRunsCostsTheOthersNothing() {
        SurrogateResult result = learn(
                "subject-to: [life >= 1]",
                table(
                        "a,y,life",
                        48,
                        i -> List.of(
                                spread(i),
                                noisy(spread(i), 0.05),
                                i % 4 == 0 ? 2 + spread(i) + 0.05 * random.nextGaussian() : "NA")));
        assertEquals(48, result.fit().surrogate().runs().size());
        assertEquals(0.4, result.search().optimum().design()[0], 0.03);
        assertTrue(result.search().optimum().feasible()
                && result.search().chanceOfRunning().isEmpty());
        assertTrue(result.page(Fanout.LOCAL, journal).html().contains("held-out"));
    }

    @Test
    void aBlankRowFailedUnlessItGaveAnotherOutput() {
        IntFunction<Object> y = i -> i == 7 ? "failed" : i % 3 == 0 ? noisy(spread(i), 0.05) : "";
        assertEquals(
                Map.of("rows", 45, "failed", 1, "unmeasured", 29, "duplicates", 0, "outliers", 0, "used", 15),
                TableStudy.of(
                                study(""),
                                table("a,y,hardness", 45, i -> List.of(spread(i), y.apply(i), noisy(spread(i), 0.2))),
                                journal)
                        .counts());
        assertEquals(
                30,
                TableStudy.of(
                                study(""),
                                table(
                                        "a,y,area,seed,run",
                                        45,
                                        i -> List.of(
                                                spread(i),
                                                y.apply(i),
                                                3 * spread(i) * spread(i),
                                                random.nextInt(1000),
                                                i)),
                                journal)
                        .counts()
                        .get("failed"));
    }

    @Test
    void aTableThatIsGivenTwiceCountsItsFailuresOnce() {
        assertEquals(
                3,
                TableStudy.of(
                                study(""),
                                table(
                                        "a,y",
                                        60,
                                        i -> List.of(spread(i % 30), i % 10 == 0 ? "nan" : hill(spread(i % 30)))),
                                journal)
                        .counts()
                        .get("failed"));
    }

    @Test
    void readingsOfOneSpecimenCountAsOneAndTrueRepeatsAsMany() {
        double[] specimens = Vectors.of(15, k -> noisy(spread(k), 0.4));
        Estimate dependent = held(learn(
                "", table("a,y", 90, i -> List.of(spread(i / 6), specimens[i / 6] + 0.02 * random.nextGaussian()))));
        // Not even the mean of all 15 is known better than this.
        assertTrue(dependent.upper() - dependent.lower() > 2 * 1.96 * 0.4 / Math.sqrt(15));
        assertTrue(says("one specimen"));
        said.clear();
        held(learn("", table("a,y", 90, i -> List.of(spread(i / 6), noisy(spread(i / 6), 0.4)))));
        assertFalse(says("one specimen"));
    }

    @Test
    void batchesAreSuggestedAndThenDoNotMoveTheAnswer() {
        double[] shifts = {1.2, -0.3, 0.4, -1.3};
        Table table = table("a,y,lot", 48, i -> {
            double a = 0.15 * (i / 12) + 0.55 * spread(i);
            return List.of(a, noisy(a, 0.05) + shifts[i / 12], "L" + i / 12);
        });
        learn("", table);
        assertTrue(says("batches: lot"));
        SurrogateResult result = learn("batches: lot", table);
        held(result);
        assertEquals(0.4, result.search().optimum().design()[0], 0.03);
    }

    @Test
    void aTopThatNoTestReachedIsEstimatedBeyondTheLimit() {
        double[] values = Vectors.of(50, i -> noisy(spread(i), 0.03));
        Estimate written =
                held(learn("", table("a,y", 50, i -> List.of(spread(i), values[i] > 4.6 ? ">4.6" : values[i]))));
        assertTrue(written.lower() > 4.6);
        Table capped = table("a,y", 50, i -> List.of(spread(i), Math.min(4.6, values[i])));
        assertEquals(written, held(learn("censored: {y: {above: 4.6}}", capped)));
        assertFalse(says("censored: {"));
        TableStudy.of(study(""), capped, journal);
        assertTrue(says("censored: {y: {above: 4.6}}"));
    }

    /** Lives are lognormal, and 40% of the tests at a = 1 would last beyond 1,000 hours. */
    @Test
    void livesBeyondTheLimitKeepTheirLongTail() {
        Table table = table("a,y", 120, i -> {
            double life = Math.exp(6.2 + 0.6 * spread(i) + 0.5 * random.nextGaussian());
            return List.of(spread(i), life > 1000 ? ">1000" : life);
        });
        Estimate tail = learn("", table)
                .fit()
                .surrogate()
                .figures(Matrix.ofRow(0.9), List.of(Statistic.quantile("y", 0.9)), Fanout.LOCAL)
                .get(0)
                .estimate(0);
        double truth = Math.exp(6.74 + 0.5 * 1.2816);
        assertTrue(tail.lower() < truth && truth < tail.upper(), truth + " against " + tail);
        assertFalse(says("nothing predicts"));
    }

    @Test
    void aSmootherThatBlursTheRunsIsNamed() {
        learn(
                "estimator: manifold",
                table("a,y", 40, i -> List.of(spread(i), Math.sin(12 * spread(i)) + 0.001 * random.nextGaussian())));
        assertTrue(says("by far more than their noise"));
    }

    @Test
    void aRowWithALargeKnownErrorIsTrustedLittle() {
        Estimate top = held(learn(
                "errors: {y: se}",
                table(
                        "a,y,se",
                        40,
                        i -> List.of(spread(i), noisy(spread(i), i % 2 == 0 ? 0.01 : 2), i % 2 == 0 ? 0.01 : 2))));
        assertEquals(5, top.estimate(), 0.03);
        assertTrue(top.upper() - top.lower() < 0.1);
    }

    @Test
    void anExactSweepWithAHugeCornerIsAnsweredByItsOwnRun() {
        Table table = table(
                "a,valve,seal,y",
                60,
                i -> List.of(
                        i % 15,
                        i / 15 % 2,
                        i / 30,
                        1 + 0.01 * (i % 15) + 0.2 * (i / 30) + (i >= 45 ? 200 * Math.max(0, i % 15 - 8) : 0)));
        SurrogateResult result = new OptimizeJob(
                        Study.parse(
                                "{design: [a, valve, seal], maximize: y, chains: {count: 8}}", Storage.fromSystem()),
                        table,
                        journal)
                .learn(Fanout.LOCAL, journal);
        assertArrayEquals(new double[] {14, 1, 1}, result.search().optimum().design());
        assertEquals(1201.34, result.search().optimum().objective().estimate(), 1);
    }

    @Test
    void exactRunsAreRecognisedUnlessTheStudySaysOtherwise() {
        Table table = table("a,y", 30, i -> List.of(spread(i), hill(spread(i))));
        assertTrue(learn("", table).fit().surrogate().assumptions().exact() && says("noise=some"));
        assertFalse(learn("noise: some", table).fit().surrogate().assumptions().exact());
    }

    @Test
    void aSavedSurrogateKeepsItsBatches(@TempDir Path folder) throws IOException {
        SurrogateResult result = learn(
                "batches: lot",
                table("a,y,lot", 30, i -> List.of(spread(i), i == 4 ? "<3" : noisy(spread(i), 0.05) + i % 3, i % 3)));
        try (OutputStream out = Files.newOutputStream(folder.resolve("s"))) {
            result.saved().writeTo(out);
        }
        List<Statistic> sd = List.of(Statistic.sd("y"));
        double[] before = result.fit()
                .surrogate()
                .figures(Matrix.ofRow(0.5), sd, Fanout.LOCAL)
                .get(0)
                .value();
        assertArrayEquals(
                before,
                SurrogateFile.read(Cli.at(folder.resolve("s")))
                        .surrogate()
                        .figures(Matrix.ofRow(0.5), sd, Fanout.LOCAL)
                        .get(0)
                        .value());
        assertTrue(before[0] > 0.4, "a new batch may shift by about 1");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "batches: a | cannot be a design variable",
                "batches: run | no two runs have the same 'run'",
                "batches: note | row 2, column 'note': a batch is needed",
                "batches: lots | has no column 'lots'",
                "errors: {y: note} | row 2, column 'note': a standard error of 0 or more",
                "errors: {y: y} | another column",
                "censored: {y: {above: 0}} | not just a gap or a limit",
                "censored: {y: {above: 1, below: 2}} | censored.y.above must be more than below",
                "batches: lot, estimator: manifold | residual and auto can",
                "batches: lot, noise: none | use noise: auto"
            })
    void badKeysNameTheirCause(String keys, String cause) {
        Table table = table("a,y,lot,run,note", 20, i -> List.of(spread(i), noisy(spread(i), 0.1), i % 2, i, ""));
        String message =
                assertThrows(InputException.class, () -> learn(keys, table)).getMessage();
        assertTrue(message.contains(cause), message);
    }
}
