package dev.plumb.study;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plumb.io.storage.Json;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;

/**
 * The digest of a job's settings and of the contents of its files. It leaves out the paths of the files, which differ
 * between two attempts on a cluster, and the settings that cannot change a result.
 */
final class Fingerprint {
    private Fingerprint() {}

    static String of(MessageDigest contents, String verb, JsonNode given, Set<String> paths) {
        ObjectNode settings = given.deepCopy();
        settings.remove("partitions");
        if (settings.get("model") instanceof ObjectNode model) {
            model.remove(List.of("timeout", "retries", "max-failures", "keep", "concurrency", "queue", "work-folder"));
        }
        if (settings.get("cross-entropy") instanceof ObjectNode block
                && block.path("tolerance-constraint").isTextual()) {
            // Run stores of format 1 know the default by this number.
            block.put("tolerance-constraint", 1e-3);
        }
        String text = verb + settings;
        for (String path : paths) {
            text = text.replace(Json.MAPPER.valueToTree(path).toString(), "null");
        }
        return HexFormat.of().formatHex(copy(contents).digest(text.getBytes(StandardCharsets.UTF_8)));
    }

    static MessageDigest copy(MessageDigest digest) {
        try {
            return (MessageDigest) digest.clone();
        } catch (CloneNotSupportedException e) {
            throw new IllegalStateException("this JVM cannot copy a SHA-256 digest", e);
        }
    }
}
