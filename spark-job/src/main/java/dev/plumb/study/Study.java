package dev.plumb.study;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plumb.io.storage.Json;
import dev.plumb.io.storage.Location;
import dev.plumb.io.storage.Storage;
import dev.plumb.io.table.JoinedTables;
import dev.plumb.io.table.PartedTable;
import dev.plumb.io.table.Table;
import dev.plumb.io.table.TableReader;
import dev.plumb.io.table.TableSample;
import dev.plumb.io.table.TextDecoder;
import dev.plumb.problem.Curves;
import dev.plumb.problem.FailedValues;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Scope;
import dev.plumb.problem.Text;
import dev.plumb.problem.Variable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/** The settings of one job: a study file, and the flags that override it. */
public final class Study {
    private static final int FORMAT_VERSION = 1;

    /** The largest study file; a larger one is probably a table given by mistake (heuristic). */
    private static final int MAX_BYTES = 2_000_000;

    private final Map<String, Object> values = new LinkedHashMap<>();
    private final Map<String, Object> resolved = new LinkedHashMap<>();
    private final Set<String> overridden = new HashSet<>();
    private final Set<String> paths = new HashSet<>();
    private final MessageDigest contents = DigestUtils.getSha256Digest();
    private final Map<List<String>, Integer> formatOneDefaults = new HashMap<>();
    private final Storage storage;
    private final Location folder;
    private @Nullable Location output;
    private Curves curves = Curves.NONE;
    private boolean wholeRows;
    private Scope scope = Scope.NONE;
    private final Set<String> warnings = new LinkedHashSet<>();
    private final Supplied supplied = new Supplied();

    private Study(Storage storage, Location folder) {
        this.storage = storage;
        this.folder = folder;
    }

    public static Study empty(Storage storage) {
        return empty(storage, storage.at("."));
    }

    /** One whose relative paths start from a folder. */
    public static Study empty(Storage storage, Location folder) {
        return new Study(storage, folder);
    }

    /** What a program has given this study in place of files. */
    public Supplied supplied() {
        return supplied;
    }

    public static Study read(Location file, Storage storage) {
        try {
            return new Study(storage, file.parent()).load(TextDecoder.decode(small(file), file), file.toString());
        } catch (IOException e) {
            throw Storage.unreadable(file, e);
        }
    }

    private static byte[] small(Location file) throws IOException {
        try (InputStream in = file.open()) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new InputException(file + " is over the limit of 2 MB for a study; a table goes after --data");
            }
            return bytes;
        }
    }

    /** A study given as YAML text. */
    public static Study parse(String yaml, Storage storage) {
        return empty(storage).load(yaml, "the study");
    }

    private Study load(String yaml, String source) {
        // A dotted key such as chains.count means the same in a file as it does in --set.
        Map<String, Object> top = StudySection.mapping(StudyFile.parse(yaml, source), source);
        for (String key : top.keySet().stream()
                .sorted(Comparator.comparingLong(
                        name -> name.chars().filter(c -> c == '.').count()))
                .toList()) {
            List<String> path = List.of(key.split("\\.", -1));
            if (unrecorded().holds(path)) {
                throw new InputException(source + " sets " + Text.quote(key) + " twice");
            }
            put(path, Objects.requireNonNull(top.get(key)));
        }
        return this;
    }

    void put(List<String> path, Object value) {
        Map<String, Object> parent = values;
        for (String step : path.subList(0, path.size() - 1)) {
            parent = StudySection.mapping(
                    parent.computeIfAbsent(step, key -> new LinkedHashMap<String, Object>()), step);
        }
        parent.put(path.get(path.size() - 1), value);
        if (path.equals(List.of("random")) && value instanceof List<?> names) {
            // A list of names is short for inputs whose distribution is to be learnt.
            Map<String, Object> random = new LinkedHashMap<>();
            names.forEach(name -> random.put(String.valueOf(name), Json.object("distribution", "measured")));
            values.put("random", random);
        }
        if (path.equals(List.of("design")) && !(value instanceof Map<?, ?>)) {
            // A list of names is short for a mapping with no bounds.
            chooseDesign(
                    (value instanceof List<?> names ? names : List.of(value))
                            .stream().map(String::valueOf).toList(),
                    Map.of());
        }
    }

    /** Sets a dotted key, unless the value is null. */
    public Study set(String key, @Nullable Object value) {
        if (value != null) {
            if (key.equals("minimize") || key.equals("maximize")) {
                // A flag replaces the file's objectives, and joins those of other flags.
                values.keySet().removeIf(other -> other.matches("minimize|maximize") && !overridden.contains(other));
            }
            put(List.of(key.split("\\.", -1)), value);
            overridden.add(key);
        }
        return this;
    }

    /** Applies key=value, where the value is YAML. */
    public Study assign(String assignment) {
        int equals = assignment.indexOf('=');
        if (equals < 1) {
            throw new InputException("--set needs key=value, not " + Text.quote(assignment));
        }
        String key = assignment.substring(0, equals).strip();
        return set(key, StudyFile.parse(assignment.substring(equals + 1), "--set " + key));
    }

    /** Makes these the design variables, keeping what the study says of each. */
    public Study design(List<String> names) {
        chooseDesign(names, StudySection.mapping(values.getOrDefault("design", Map.of()), "design"));
        return this;
    }

    private void chooseDesign(List<String> names, Map<String, Object> known) {
        Map<String, Object> design = new LinkedHashMap<>();
        for (String name : names) {
            if (design.put(name.strip(), known.getOrDefault(name.strip(), new LinkedHashMap<String, Object>()))
                    != null) {
                throw new InputException("the design variable " + Text.quote(name) + " is named twice");
            }
        }
        values.put("design", design);
    }

    /** Applies name=low:high, where either end may be missing, or name=value. */
    public Study bound(String bounds) {
        new BoundsFlag(this).apply(bounds);
        return this;
    }

    /** The top of the study, after a check for unknown keys. */
    public StudySection root() {
        StudySection root = new StudySection("", values, () -> resolved);
        if (root.has("format-version") && root.integer("format-version", 1) > FORMAT_VERSION) {
            throw new InputException("the study has format-version " + root.integer("format-version", 1)
                    + ", from a newer Plumb; this one reads up to version " + FORMAT_VERSION);
        }
        Keys.check(root);
        return root;
    }

    /** Says where the job's output goes, since a queue's jobs belong to that folder. */
    public void writingTo(Location place) {
        output = place;
    }

    public Optional<Location> output() {
        return Optional.ofNullable(output);
    }

    public Storage storage() {
        return storage;
    }

    /** The path under a key: relative to the study file if it was written there, else to the working directory. */
    public Location location(StudySection section, String key) {
        Location location = locate(section, key, section.text(key));
        paths.add(section.record(key, location.absolute()));
        return location;
    }

    /** As {@link #location}, for a key that may hold several paths. */
    public List<Location> locations(StudySection section, String key) {
        if (!section.isList(key)) {
            return List.of(location(section, key));
        }
        List<Location> locations = section.texts(key).stream()
                .map(path -> locate(section, key, path))
                .toList();
        paths.addAll(
                section.record(key, locations.stream().map(Location::absolute).toList()));
        return locations;
    }

    /** The same for a look that is not recorded. */
    public Location locationOf(StudySection section, String key) {
        return locate(section, key, section.text(key));
    }

    private Location locate(StudySection section, String key, String path) {
        return supplied.table(path)
                .orElseGet(() -> overridden.contains(section.name(key))
                        ? storage.orShipped(supplied.from(storage, path))
                        : beside(path));
    }

    /** A path written in the study file. */
    public Location beside(String path) {
        return storage.orShipped(storage.at(path, folder));
    }

    public boolean hasFileBeside(String path) {
        try {
            return beside(path).exists() && !beside(path).isFolder();
        } catch (IOException e) {
            throw Storage.unreadable(beside(path), e);
        }
    }

    /** Reads a file that is part of the study. */
    public byte[] bytes(Location file) {
        try {
            return dependOn(file.read());
        } catch (IOException e) {
            throw Storage.unreadable(file, e);
        }
    }

    /** Makes some bytes part of the fingerprint. */
    public byte[] dependOn(byte[] bytes) {
        contents.update(bytes);
        return bytes;
    }

    /** Reads a table that is part of the study. */
    public Table table(Location file) {
        return dependOn(TableReader.read(file, storage));
    }

    /** The tables under the key data, as one. */
    public Table data() {
        return JoinedTables.of(dataFiles().stream().map(this::table).toList());
    }

    /** The same, or a sample of them if they are better left on the executors. */
    public Table data(Fanout fanout, boolean sharedDisk) {
        return TableReader.parted(dataFiles(), storage, fanout, sharedDisk)
                .map(this::sampleOf)
                .map(this::dependOn)
                .orElseGet(this::data);
    }

    public Table sampleOf(PartedTable table) {
        return TableSample.of(table, unrecorded().child("design").keys(), seed());
    }

    private List<Location> dataFiles() {
        List<Location> files = root().has("data") ? locations(root(), "data") : List.of();
        if (files.isEmpty()) {
            throw new InputException("name the table with --data, or under 'data' in the study");
        }
        return files;
    }

    /** Makes a table's content part of the fingerprint. */
    public Table dependOn(Table table) {
        Stream.concat(Stream.of(table.names()), table.rows().stream().map(row -> List.of(row.cells())))
                .forEach(cells -> contents.update((String.join("\t", cells) + "\n").getBytes(StandardCharsets.UTF_8)));
        return table;
    }

    /**
     * The digest by which --resume recognises the same job: of the settings read so far and the contents of the files.
     */
    public String fingerprint(String verb) {
        return Fingerprint.of(contents, verb, Json.MAPPER.valueToTree(resolved), paths);
    }

    /** Notes what format 1 would have recorded for a key of a block, if the study does not give it. */
    public void formatOneDefault(String block, String key, int value) {
        if (!unrecorded().child(block).has(key)) {
            formatOneDefaults.put(List.of(block, key), value);
        }
    }

    /** The fingerprint that format 1 gave this job. */
    public String formatOneFingerprint(String verb) {
        ObjectNode settings = Json.MAPPER.valueToTree(resolved);
        formatOneDefaults.forEach((path, value) -> ((ObjectNode) settings.get(path.get(0))).put(path.get(1), value));
        return Fingerprint.of(contents, verb, settings, paths);
    }

    /** The fingerprint that a verb and some settings would have with the files read so far. */
    public BiFunction<String, JsonNode, String> fingerprinter() {
        MessageDigest soFar = Fingerprint.copy(contents);
        Set<String> known = Set.copyOf(paths);
        return (verb, settings) -> Fingerprint.of(soFar, verb, settings, known);
    }

    public long seed() {
        return root().whole("seed", 1);
    }

    /** The numbers that stand for a failed run. The key is recorded only if it is given. */
    public FailedValues failedValues() {
        return new FailedValues(root().numbers(FailedValues.KEY));
    }

    /** From here on, goals and events are read with these curves. */
    public void useCurves(Curves others) {
        curves = others;
    }

    public Curves curves() {
        return curves;
    }

    /** From here on, formulas, goals and events may use the study's constants, and these variables' labels and properties. */
    public void useVariables(List<Variable> variables) {
        scope = new Scope(ScopeBlock.constants(this), variables);
    }

    public Scope scope() {
        return scope;
    }

    /** As {@link Scope#bind}. */
    public String inScope(String text) {
        return scope.bind(text, this::warn);
    }

    /** From here on, inputs from a table are its own rows, as a verb that only makes runs needs them. */
    public void drawWholeRows() {
        wholeRows = true;
    }

    public boolean drawsWholeRows() {
        return wholeRows;
    }

    /** Notes a doubt about what the study says. */
    public void warn(String warning) {
        warnings.add(warning);
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    /** The top of the study, for a look that is not recorded as a use. */
    public StudySection unrecorded() {
        return new StudySection("", values, LinkedHashMap::new);
    }

    /** The keys that were given but have not been read. */
    public List<String> ignored() {
        List<String> ignored = Keys.unread(values, resolved);
        ignored.removeAll(List.of("seed", "format-version"));
        return ignored;
    }

    /** Every setting read so far, defaults included, in the form of a study file. */
    public Map<String, Object> resolved() {
        return resolved;
    }
}
