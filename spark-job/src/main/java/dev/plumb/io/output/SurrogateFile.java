package dev.plumb.io.output;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.module.SimpleModule;
import dev.plumb.io.storage.Json;
import dev.plumb.io.storage.Location;
import dev.plumb.io.storage.Storage;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.DesignConstraints;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.InputException;
import dev.plumb.problem.LawSpec;
import dev.plumb.problem.Statistic;
import dev.plumb.surrogate.EmulatorSurrogate;
import dev.plumb.surrogate.KernelSurrogate;
import dev.plumb.surrogate.ResidualSurrogate;
import dev.plumb.surrogate.Surrogate;
import dev.plumb.surrogate.response.ResponseModel;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;

/**
 * A saved surrogate: a zip of manifest.json (the format version), surrogate.json (the records, by component name) and
 * numbers.bin (little-endian doubles, to which each array in the JSON points by its start and length). The zip's
 * checksums reveal damage. Renaming a component of a saved record changes the format.
 *
 * @param statistics the study's statistics, which every prediction includes
 */
public record SurrogateFile(Surrogate surrogate, List<Statistic> statistics) {
    public static final String NAME = "surrogate.plumb";

    private static final int FORMAT_VERSION = 5;
    private static final String MANIFEST = "manifest.json";
    private static final String RECORDS = "surrogate.json";
    private static final String NUMBERS = "numbers.bin";

    /** The size of the read buffer (heuristic). */
    private static final int BUFFER_BYTES = 1 << 16;

    @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
    @JsonSubTypes({
        @JsonSubTypes.Type(value = KernelSurrogate.class, name = "kernel"),
        @JsonSubTypes.Type(value = ResidualSurrogate.class, name = "residual"),
        @JsonSubTypes.Type(value = EmulatorSurrogate.class, name = "emulator")
    })
    private interface Kinds {}

    /** Saves {@link DesignConstraints} as its list. */
    abstract static class AsList {
        @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
        AsList(List<Constraint> list) {}

        @JsonValue
        abstract List<Constraint> list();
    }

    private static ObjectMapper mapper(SimpleModule arrays) {
        return new ObjectMapper()
                .registerModule(arrays)
                .registerModule(laws())
                .addMixIn(Surrogate.class, Kinds.class)
                .addMixIn(DesignConstraints.class, AsList.class)
                .setVisibility(PropertyAccessor.IS_GETTER, JsonAutoDetect.Visibility.NONE)
                .enable(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES);
    }

    /** Saves a distribution as the study named it. */
    private static SimpleModule laws() {
        return new SimpleModule("laws")
                .addSerializer(Distribution.class, new JsonSerializer<>() {
                    @Override
                    public void serialize(Distribution law, JsonGenerator json, SerializerProvider provider)
                            throws IOException {
                        provider.defaultSerializeValue(LawSpec.of(law), json);
                    }
                })
                .addDeserializer(Distribution.class, new JsonDeserializer<>() {
                    @Override
                    public Distribution deserialize(JsonParser json, DeserializationContext context)
                            throws IOException {
                        return context.readValue(json, LawSpec.class).law();
                    }
                });
    }

    public void writeTo(OutputStream out) throws IOException {
        List<double[]> arrays = new ArrayList<>();
        byte[] records = mapper(new SimpleModule().addSerializer(double[].class, new JsonSerializer<>() {
                    private long start;

                    @Override
                    public void serialize(double[] array, JsonGenerator json, SerializerProvider provider)
                            throws IOException {
                        json.writeArray(new long[] {start, array.length}, 0, 2);
                        start += array.length;
                        arrays.add(array);
                    }
                }))
                .writeValueAsBytes(this);
        ZipOutputStream zip = new ZipOutputStream(out);
        // Doubles barely compress, and trying is slow.
        zip.setLevel(0);
        zip.putNextEntry(new ZipEntry(MANIFEST));
        zip.write(Json.bytes(Json.object("formatVersion", FORMAT_VERSION)));
        zip.putNextEntry(new ZipEntry(RECORDS));
        zip.write(records);
        zip.putNextEntry(new ZipEntry(NUMBERS));
        for (double[] array : arrays) {
            ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * array.length).order(ByteOrder.LITTLE_ENDIAN);
            bytes.asDoubleBuffer().put(array);
            zip.write(bytes.array());
        }
        zip.finish();
    }

    public static SurrogateFile read(Location file) {
        InputStream in;
        try {
            in = file.open();
        } catch (IOException e) {
            throw Storage.unreadable(file, e);
        }
        try (ZipInputStream zip = new ZipInputStream(new BufferedInputStream(in, BUFFER_BYTES))) {
            JsonNode manifest = Json.MAPPER.readTree(next(zip, MANIFEST));
            Json.checkVersion(manifest, FORMAT_VERSION, file);
            JsonNode records = Json.MAPPER.readTree(next(zip, RECORDS));
            SimpleModule readers = new SimpleModule();
            if (manifest.path("formatVersion").asInt() == 1) {
                FormatOne.complete(records);
                readers.addDeserializer(ResponseModel.class, FormatOne.responseModels());
            }
            if (manifest.path("formatVersion").asInt() <= 2) {
                FormatTwo.complete(records);
            }
            if (manifest.path("formatVersion").asInt() <= 3) {
                FormatThree.complete(records);
            }
            if (manifest.path("formatVersion").asInt() <= 4) {
                FormatFour.complete(records);
            }
            DoubleBuffer numbers = ByteBuffer.wrap(next(zip, NUMBERS))
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asDoubleBuffer();
            return mapper(readers.addDeserializer(double[].class, new JsonDeserializer<>() {
                        @Override
                        public double[] deserialize(JsonParser json, DeserializationContext context)
                                throws IOException {
                            int[] span = context.readValue(json, int[].class);
                            DoubleBuffer slice = numbers.slice(span[0], span[1]);
                            double[] array = new double[span[1]];
                            slice.get(array);
                            return array;
                        }
                    }))
                    .treeToValue(records, SurrogateFile.class);
        } catch (InputException e) {
            throw e;
        } catch (IOException | IllegalArgumentException e) {
            throw new InputException(file + " is truncated, damaged or not a saved surrogate; run optimize again", e);
        }
    }

    private static byte[] next(ZipInputStream zip, String name) throws IOException {
        ZipEntry entry = zip.getNextEntry();
        if (entry == null || !entry.getName().equals(name)) {
            throw new IOException("no " + name);
        }
        return zip.readAllBytes();
    }
}
