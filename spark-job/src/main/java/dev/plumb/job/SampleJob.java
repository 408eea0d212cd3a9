package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.storage.FileContent;
import dev.plumb.io.storage.Location;
import dev.plumb.io.storage.Storage;
import dev.plumb.io.table.Csv;
import dev.plumb.io.table.ParquetOutput;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.RunStore;
import dev.plumb.report.AnswerSection;
import dev.plumb.study.Study;
import dev.plumb.surrogate.RowSource;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.function.ObjIntConsumer;

/** New rows from a table's distribution, made and encoded on the executors. */
public final class SampleJob implements Job {
    private static final String CSV = "samples.csv";
    private static final String PARQUET = "samples.parquet";

    /** The size aimed at for one task's part of the output (heuristic). */
    private static final int CELLS_PER_PART = 1_000_000;

    /** Even a small output is cut into this many parts, if there are enough chains (heuristic). */
    private static final int MIN_PARTS = 8;

    /** The driver holds this many parts for each core at once, up to {@link #MAX_WAVE} (heuristic). */
    private static final int PARTS_PER_SLOT = 2;

    private static final int MAX_WAVE = 2 * MIN_PARTS;

    /** How the rows are written. */
    public enum Format {
        PARQUET,
        CSV
    }

    private final Study study;
    private final SampleMaker maker;
    private final Format format;

    public SampleJob(Study study, Table data, Journal journal) {
        this.study = study;
        this.maker = new SampleMaker(study, data, journal);
        this.format = study.root().child("sample").choice("format", Format.PARQUET);
    }

    @Override
    public List<String> plan() {
        return List.of(maker.plan());
    }

    @Override
    public List<String> files() {
        return List.of(format == Format.CSV ? CSV : PARQUET, AnswerSection.FILE);
    }

    @Override
    public JsonNode run(OutputFolder out, RunStore store, Workspace workspace) {
        workspace.warmUp().run();
        SampleMaker.Made made = maker.learn(workspace);
        Parts parts = new Parts(made.source(), format, (int)
                Math.min(made.source().chains(), Math.max(MIN_PARTS, maker.cells() / CELLS_PER_PART)));
        Location target = out.stage(files().get(0));
        workspace.journal().time("chains", () -> {
            try {
                write(parts, target, workspace);
            } catch (IOException e) {
                throw Storage.unwritable(target, e);
            }
            return target;
        });
        out.write(AnswerSection.FILE, made.page().of(study).file());
        return made.result().get();
    }

    /**
     * Executors write Parquet themselves if they can reach the folder. Otherwise parts pass through the driver, a few
     * at a time.
     */
    private void write(Parts parts, Location target, Workspace workspace) throws IOException {
        Fanout fanout = workspace.fanout();
        if (format == Format.PARQUET
                && (workspace.sharedDisk() || target.local().isEmpty())) {
            Storage storage = target.local().isPresent()
                    ? study.storage()
                    : study.storage().portable();
            String folder = target.absolute();
            fanout.each(
                    "chains",
                    parts,
                    parts.count(),
                    (shared, part) -> {
                        FileContent.of(shared.encode(part))
                                .saveWhole(storage.at(folder).child(Parts.name(part)));
                        return part;
                    },
                    (done, part) -> {});
        } else if (format == Format.PARQUET) {
            inWaves(parts, fanout, (bytes, part) -> FileContent.of(bytes).save(target.child(Parts.name(part))));
        } else {
            try (OutputStream stream = target.create()) {
                Csv.append(stream, 1, i -> parts.generator().space().names());
                inWaves(parts, fanout, (bytes, part) -> {
                    try {
                        stream.write(bytes);
                    } catch (IOException e) {
                        throw Storage.unwritable(target, e);
                    }
                });
            }
        }
    }

    private static void inWaves(Parts parts, Fanout fanout, ObjIntConsumer<byte[]> receiver) {
        int wave = Math.min(MAX_WAVE, PARTS_PER_SLOT * fanout.slots());
        for (int first = 0; first < parts.count(); first += wave) {
            int offset = first;
            List<byte[]> encoded = fanout.map(
                    "chains", parts, Math.min(wave, parts.count() - first), (shared, k) -> shared.encode(offset + k));
            for (int k = 0; k < encoded.size(); k++) {
                receiver.accept(encoded.get(k), first + k);
            }
        }
    }

    /** The output cut into {@code count} parts, each made by a range of consecutive chains. */
    private record Parts(RowSource generator, Format format, int count) implements Serializable {
        static String name(int part) {
            return String.format(Locale.ROOT, "part-%05d.parquet", part);
        }

        byte[] encode(int part) {
            Matrix rows = generator.rows(
                    (int) ((long) part * generator.chains() / count), (int) ((part + 1L) * generator.chains() / count));
            try {
                if (format == Format.PARQUET) {
                    return ParquetOutput.encode(generator.space(), rows);
                }
                ByteArrayOutputStream bytes = new ByteArrayOutputStream();
                Csv.append(bytes, rows.rows(), i -> Csv.cells(generator.space(), rows.row(i)));
                return bytes.toByteArray();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
