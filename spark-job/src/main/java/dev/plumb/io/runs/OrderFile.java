package dev.plumb.io.runs;

import com.fasterxml.jackson.databind.DeserializationFeature;
import dev.plumb.io.storage.FileContent;
import dev.plumb.io.storage.Json;
import dev.plumb.io.storage.Location;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Round;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Set;
import org.slf4j.LoggerFactory;

/** The order in which an asynchronous study took in its results. Without it no run is lost, but the study may go another way. */
record OrderFile(Location file, Journal journal) {
    List<Round> read() {
        try {
            List<Round> order = file.exists()
                    ? List.of(Json.MAPPER
                            .readerFor(Round[].class)
                            .with(DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES)
                            .<Round[]>readValue(file.read()))
                    : List.of();
            if (order.stream().allMatch(OrderFile::isSound)) {
                return order;
            }
        } catch (IOException | NullPointerException damaged) {
            LoggerFactory.getLogger(OrderFile.class).info("could not read {}", file, damaged);
        }
        journal.note(file + " is damaged, so the stored runs are taken in by their numbers");
        return List.of();
    }

    private static boolean isSound(Round round) {
        return round.slots() > 0
                && !round.ended().isEmpty()
                && Set.copyOf(round.ended()).size() == round.ended().size();
    }

    void write(List<Round> order) {
        try {
            FileContent.of(Json.bytes(order)).saveWhole(file);
        } catch (UncheckedIOException e) {
            journal.note(e.getMessage() + "; it is tried again at the next result");
        }
    }
}
