package dev.plumb.io.runs;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.storage.FileContent;
import dev.plumb.io.storage.Json;
import dev.plumb.io.storage.Location;
import dev.plumb.io.storage.Storage;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.ExternalModel;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Round;
import dev.plumb.problem.Run;
import dev.plumb.problem.RunStore;
import dev.plumb.problem.Simulation;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The store of finished runs, in _runs within an output folder: study.json, which says which study is under way, and a
 * {@link RunFile} for each task. Runs belong to their model, and are found by their inputs. Whatever is damaged is
 * named, and only those runs are done again.
 */
public final class RunFolder implements RunStore {
    private static final String NAME = "_runs";
    private static final String STUDY = "study.json";
    private static final String UPGRADED = "00000-format-1.json";
    private static final int FORMAT_VERSION = 3;

    /** What to do with the runs that a folder already holds. */
    public enum Mode {
        /** Refuse to go on. */
        REFUSE,
        REUSE,
        /** Reuse them if they are of this model, and otherwise start afresh. */
        REUSE_ANY,
        SET_ASIDE,
        DISCARD
    }

    /**
     * Who is asking.
     *
     * @param model a digest of the model
     * @param madeFormatOne whether runs stored in format 1, under some fingerprint, are of this model
     * @param fence throws if the output folder has passed to another job
     */
    public record Owner(
            String model, Simulation simulation, String fingerprint, Predicate<String> madeFormatOne, Runnable fence) {}

    /**
     * The content of study.json.
     *
     * @param since for each model, the first epoch whose runs have not been set aside
     * @param retried the files whose failed runs ended a study, and are to be tried again
     */
    private record State(
            int formatVersion, String fingerprint, int epoch, Map<String, Integer> since, Set<String> retried) {}

    private final Location out;
    private final Location folder;
    private final Owner owner;
    private final Consumer<List<Run>> watcher;
    private final List<Run> all = new ArrayList<>();
    private final List<Run> earlier = new ArrayList<>();
    private final Map<Long, Run> byNumber = new HashMap<>();
    private final Map<List<Double>, List<Run>> byInputs = new HashMap<>();
    private final Set<String> withFailures = new HashSet<>();
    private final KeptFolders kept;
    private final Journal journal;
    private State state;
    private boolean begun;
    private boolean continues;

    private RunFolder(Location out, Owner owner, Consumer<List<Run>> watcher, Journal journal) {
        this.out = out;
        this.kept = new KeptFolders(out.child("runs"));
        this.journal = journal;
        this.folder = out.child(NAME);
        this.owner = owner;
        this.watcher = watcher;
        this.state = new State(FORMAT_VERSION, owner.fingerprint(), 1, new TreeMap<>(), new TreeSet<>());
    }

    /** Opens the store of an output folder. The watcher is shown all the model's runs whenever there are more. */
    public static RunFolder open(Location out, Owner owner, Mode mode, Consumer<List<Run>> watcher, Journal journal) {
        RunFolder store = new RunFolder(out, owner, watcher, journal);
        try {
            if (mode == Mode.DISCARD) {
                store.folder.delete();
            } else if (store.folder.isFolder()) {
                store.load(mode);
            }
            return store;
        } catch (IOException e) {
            throw Storage.unreadable(store.folder, e);
        }
    }

    private void load(Mode mode) throws IOException {
        Map<String, RunFile> files = readRuns(journal);
        State stored = storedState(mode).orElseGet(() -> rebuilt(files.values()));
        // An upgrade has just written one more file.
        if (stored.epoch() == 0) {
            files.putAll(readRuns(Journal.silent()));
        }
        continues = stored.fingerprint().equals(owner.fingerprint()) && mode != Mode.SET_ASIDE;
        state = new State(
                FORMAT_VERSION,
                owner.fingerprint(),
                stored.epoch() + (continues ? 0 : 1),
                stored.since(),
                stored.retried());
        long others = 0;
        for (String name : files.keySet()) {
            Optional<RunFile> file = Optional.ofNullable(files.get(name))
                    .filter(one -> one.epoch() >= state.since().getOrDefault(one.model(), 0));
            List<Run> own = file.filter(one -> one.model().equals(owner.model()))
                    .map(one -> one.in(owner.simulation()))
                    .orElse(List.of());
            others += own.isEmpty() ? file.map(one -> good(one.runs())).orElse(0L) : 0;
            own.stream()
                    .filter(run -> !(run.failed() && state.retried().contains(name)))
                    .forEach(run -> index(run, name, file.orElseThrow().epoch()));
        }
        if (mode == Mode.REFUSE && good(all) > 0) {
            throw new InputException(out + " holds " + good(all)
                    + " stored runs of this model; add --resume to use them, or --overwrite to set them aside");
        }
        if (others > 0 && all.isEmpty() && (mode == Mode.REFUSE || mode == Mode.REUSE)) {
            throw new InputException(
                    out + " holds " + others
                            + " stored runs of a different model, whose program, files, inputs or outputs have changed; restore it, choose another --out, or add --overwrite, which keeps them aside");
        }
        if (mode == Mode.SET_ASIDE || mode == Mode.REFUSE) {
            setAside();
        }
    }

    private Map<String, RunFile> readRuns(Journal told) throws IOException {
        Map<String, RunFile> files = new TreeMap<>();
        for (String name : folder.list().stream()
                .filter(one -> one.matches("\\d+-.*\\.json"))
                .toList()) {
            Optional<RunFile.Read> read = RunFile.read(folder.child(name).read());
            read.ifPresent(found -> files.put(name, found.sound()));
            if (read.map(RunFile.Read::damaged).orElse(1) > 0) {
                told.note(folder.child(name) + " is damaged or was cut short, so "
                        + read.map(found -> found.damaged() + " of its runs").orElse("its runs")
                        + " will be made again if they are needed");
            }
        }
        return files;
    }

    /** Empty if study.json is missing or damaged. */
    private Optional<State> storedState(Mode mode) throws IOException {
        Optional<JsonNode> study = folder.child(STUDY).exists()
                ? read(STUDY, JsonNode.class)
                        .filter(json -> json.path("formatVersion").asInt() > 0)
                : Optional.empty();
        if (study.isEmpty()) {
            return folder.list().stream().anyMatch(name -> name.matches("\\d+\\.json"))
                            && !folder.child(UPGRADED).exists()
                    ? Optional.of(upgraded("", mode))
                    : Optional.empty();
        }
        Json.checkVersion(study.get(), FORMAT_VERSION, folder);
        return study.get().path("formatVersion").asInt() == 1
                ? Optional.of(upgraded(study.get().path("fingerprint").asText(), mode))
                : read(STUDY, State.class);
    }

    /** Each file of runs says which model it is of, so all but the study that made them can be told without study.json. */
    private State rebuilt(Collection<RunFile> files) {
        Map<String, Integer> since = new TreeMap<>();
        if (!files.isEmpty()) {
            journal.note(folder.child(STUDY) + " is missing or damaged, so it is made again from the runs");
        }
        int last = files.stream().mapToInt(RunFile::epoch).max().orElse(0);
        try {
            folder.list().stream()
                    .filter(name -> name.matches("set-aside-\\d{1,9}\\.csv"))
                    .forEach(name ->
                            since.merge(owner.model(), Integer.parseInt(name.replaceAll("\\D", "")), Math::max));
        } catch (IOException e) {
            throw Storage.unreadable(folder, e);
        }
        return new State(
                FORMAT_VERSION, "", Math.max(last, since.getOrDefault(owner.model(), 0)), since, new TreeSet<>());
    }

    private static long good(List<Run> runs) {
        return runs.stream().filter(run -> !run.failed()).count();
    }

    private <T> Optional<T> read(String name, Class<T> type) throws IOException {
        try {
            return Optional.ofNullable(Json.MAPPER
                    .readerFor(type)
                    .with(DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES)
                    .readValue(folder.child(name).read()));
        } catch (JsonProcessingException | CharConversionException damaged) {
            return Optional.empty();
        }
    }

    /**
     * Format 1 knew runs by their numbers, and their model only through the fingerprint of a whole study. Its files
     * stay as they are.
     */
    private State upgraded(String fingerprint, Mode mode) throws IOException {
        Map<Long, Run> runs = new TreeMap<>();
        boolean retryFailures = folder.child("stopped").exists();
        for (String name :
                folder.list().stream().filter(one -> one.matches("\\d+\\.json")).toList()) {
            Arrays.stream(read(name, Run[].class).orElse(new Run[0]))
                    .filter(run -> !(run.failed() && retryFailures))
                    .forEach(run -> runs.merge(run.number(), run, (one, other) -> one.failed() ? other : one));
        }
        List<Run> found = List.copyOf(runs.values());
        if (owner.madeFormatOne().test(fingerprint)) {
            FileContent.of(RunFile.of(owner.model(), 0, owner.simulation(), found)
                            .bytes())
                    .saveWhole(folder.child(UPGRADED));
        } else if (good(found) > 0 && (mode == Mode.REFUSE || mode == Mode.REUSE)) {
            throw new InputException(
                    out + " holds " + good(found)
                            + " runs that an earlier release stored for a different study; resume that study once as it was, after which any change can reuse them, or add --overwrite, which keeps them aside");
        }
        return new State(FORMAT_VERSION, "", 0, new TreeMap<>(), new TreeSet<>());
    }

    private void index(Run run, String file, int epoch) {
        all.add(run);
        if (epoch == state.epoch()) {
            byNumber.put(run.number(), run);
        } else {
            earlier.add(run);
        }
        byInputs.computeIfAbsent(key(run.row()), key -> new ArrayList<>()).add(run);
        if (run.failed()) {
            withFailures.add(file);
        }
    }

    /** Runs of format 1 hold more digits than a program is now given. */
    private List<Double> key(double[] row) {
        Optional<ExternalModel> program = ExternalModel.of(owner.simulation().model());
        return Vectors.key(Vectors.of(
                owner.simulation().inputCount(),
                k -> program.isPresent() ? program.get().written(k, row[k]) : row[k]));
    }

    private void setAside() {
        if (good(all) > 0) {
            Location table = folder.child("set-aside-" + state.epoch() + ".csv");
            RunTables.runs(owner.simulation(), all).saveWhole(table);
            journal.note("starting afresh; the " + all.size() + " earlier runs are kept in " + table
                    + ", which --data reads");
        }
        if (!all.isEmpty()) {
            state.since().put(owner.model(), state.epoch());
            saveState();
        }
        Stream.of(all, earlier, withFailures).forEach(Collection::clear);
        byNumber.clear();
        byInputs.clear();
    }

    private void saveState() {
        owner.fence().run();
        FileContent.of(Json.bytes(state)).saveWhole(folder.child(STUDY));
        begun = true;
    }

    /** Every run of the model that is stored. */
    @Override
    public List<Run> allKeptRuns() {
        return runs();
    }

    public synchronized List<Run> runs() {
        return List.copyOf(all);
    }

    @Override
    public Optional<Run> find(long number) {
        return Optional.ofNullable(byNumber.get(number));
    }

    @Override
    public Optional<Run> take(long number, double[] inputs) {
        List<Run> matches = byInputs.isEmpty() ? List.of() : byInputs.getOrDefault(key(inputs), List.of());
        Optional<Run> found = matches.stream()
                .filter(run -> run.number() == number)
                .findFirst()
                .or(() -> matches.stream().findFirst());
        found.ifPresent(run -> {
            matches.remove(run);
            byNumber.remove(run.number(), run);
        });
        return found;
    }

    @Override
    public List<Run> takeEarlier() {
        earlier.forEach(
                run -> Objects.requireNonNull(byInputs.get(key(run.row()))).remove(run));
        List<Run> taken = List.copyOf(earlier);
        earlier.clear();
        return taken;
    }

    @Override
    public List<Run> takeAll() {
        return runs();
    }

    @Override
    public synchronized void beforeRun() {
        owner.fence().run();
        // A job in a queue may outlive this one, and must be known for this study's even if no run has ended.
        if (!begun && ExternalModel.of(owner.simulation().model()).isPresent()) {
            saveState();
        }
    }

    /** Whether the study that last used this store is the one that is asking. */
    public boolean continues() {
        return continues;
    }

    /** Whether a run with this number and these inputs is stored. */
    public boolean holds(long number, double[] inputs) {
        return byInputs.getOrDefault(key(inputs), List.of()).stream().anyMatch(run -> run.number() == number);
    }

    /** Stores runs for the study that last used this store. They are seen when it is next opened. */
    public void keepEarlier(List<Run> runs) {
        write(folder, continues ? state.epoch() : state.epoch() - 1, runs);
    }

    private String write(Location place, int epoch, List<Run> runs) {
        String name = String.format(
                Locale.ROOT, "%05d-%010d-%s.json", epoch, runs.get(0).number(), UUID.randomUUID());
        FileContent.of(RunFile.of(owner.model(), epoch, owner.simulation(), runs)
                        .bytes())
                .saveWhole(place.child(name));
        return name;
    }

    @Override
    public Optional<String> rescue(List<Run> runs) {
        try {
            Location place = Storage.fromSystem()
                    .at(Files.createTempDirectory("plumb-rescued-").toString());
            return Optional.of(runs.size() + " finished runs are in " + place.child(write(place, state.epoch(), runs))
                    + ": copy that file into " + folder + ", and add --resume");
        } catch (IOException | UncheckedIOException nowhere) {
            journal.note("these runs could not be stored anywhere:\n" + RunTables.text(owner.simulation(), runs));
            return Optional.empty();
        }
    }

    private OrderFile orderFile() {
        return new OrderFile(folder.child("order-" + state.epoch() + ".json"), journal);
    }

    @Override
    public List<Round> order() {
        return continues ? orderFile().read() : List.of();
    }

    @Override
    public void keepOrder(List<Round> order) {
        owner.fence().run();
        orderFile().write(order);
    }

    @Override
    public synchronized void keep(List<Run> runs) {
        if (!begun) {
            saveState();
        }
        String name = write(folder, state.epoch(), runs);
        if (runs.stream().anyMatch(Run::failed)) {
            withFailures.add(name);
        }
        all.addAll(runs);
        watcher.accept(Collections.unmodifiableList(all));
    }

    @Override
    public void keepFiles(Run run, Map<String, byte[]> files) {
        kept.keep(run.number(), files);
    }

    /** Whether some runs' folders were left out for want of room. */
    public boolean overflowed() {
        return kept.overflowed();
    }

    @Override
    public synchronized void stoppedByFailures() {
        if (state.retried().addAll(withFailures)) {
            saveState();
        }
    }
}
