package dev.plumb.study.model;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A queue of the user's own, whose jobs are processes in the background. */
class QueueTest {
    private static final String OWN =
            "{submit: [sh, submit.sh], status: [sh, -c, 'ps -o stat= -p {job} | grep -v Z'], cancel: [kill]}";

    @TempDir
    Path folder;

    private Cli simulate(String program, String settings) throws IOException {
        Files.writeString(folder.resolve("submit.sh"), "sh \"$1\" > /dev/null 2>&1 &\necho Your job $! is queued");
        Files.writeString(folder.resolve("sim.sh"), program);
        Files.writeString(
                folder.resolve("study.yaml"),
                "design: {x: {min: 0, max: 1}}\nmodel: {command: [sh, sim.sh, '{x}', \"it's $(exit) *\"], outputs: [y], retries: 0, "
                        + settings + "}");
        return Cli.run("simulate %s --runs 3 --out %s", folder.resolve("study.yaml"), folder.resolve("out"));
    }

    @Test
    void jobsRunInTheWorkFolderWithTheirArgumentsUnchangedAndLeaveNothing() throws IOException {
        simulate(
                        "case $PWD in *'/shared disk/'*) ;; *) exit 1;; esac; echo \"$2\" > " + folder.resolve("seen")
                                + "; echo y = $1",
                        "work-folder: shared disk, queue: " + OWN)
                .succeeded();
        Path runs = folder.resolve("out/runs.csv");
        assertArrayEquals(Cli.column(runs, "x"), Cli.column(runs, "y"));
        assertEquals("it's $(exit) *\n", Files.readString(folder.resolve("seen")));
        assertEquals(List.of(), Cli.at(folder.resolve("shared disk")).list());
    }

    @Test
    void aTimeOutCancelsTheJob() throws IOException {
        simulate(
                        "trap 'echo $1 >> " + folder.resolve("cancelled") + "; kill $!; exit 1' TERM; sleep 60 & wait",
                        "timeout: 0.5, max-failures: 1, queue: " + OWN)
                .succeeded();
        assertEquals(3, Files.readAllLines(folder.resolve("cancelled")).size());
        assertTrue(Files.readString(folder.resolve("out/failures.csv")).contains("time limit"));
    }

    @Test
    void aQueueThatRefusesAJobStopsTheStudyAndFailsNoRun() throws IOException {
        Cli refused = simulate(
                "echo y = 1",
                "queue: {submit: [sh, -c, 'echo no such account >&2; exit 1'], status: [true], cancel: [true]}");
        assertTrue(refused.status() == 1 && refused.err().contains("no such account"), refused.err());
        assertFalse(Files.exists(folder.resolve("out/failures.csv")));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "queue: pbs|must be slurm",
                "queue: {submit: [qsub]}|model.queue.status",
                "queue: {submit: qsub -q long, status: qstat, cancel: qdel}|must be a list",
                "queue: {submitt: [qsub]}|submit",
                "work-folder: 'hdfs://127.0.0.1:1/work'|a path on a disk"
            })
    void aBadQueueIsNamed(String settings, String cause) throws IOException {
        simulate("echo y = 1", settings).refused(cause);
    }

    /** As sbatch, with and without --parsable, PBS's and Grid Engine's qsub, and LSF's bsub print them. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "4242;north|4242",
                "Submitted batch job 4242|4242",
                "4242.server1|4242.server1",
                "Your job 4242 (\"job.sh\") has been submitted|4242",
                "Job <4242> is submitted to queue <long>.|4242"
            })
    void theIdIsFoundInWhatAQueuePrints(String printed, String id) throws IOException {
        Files.writeString(folder.resolve("job.id"), "note: 2 licences are free\n" + printed + "\n");
        assertEquals(Optional.of(id), QueueCommands.id(folder));
    }
}
