package dev.tenon.cli.internal.page;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a page asks to see. Each page has its own, and none changes the run.
 *
 * @param row the id of the row whose history is drawn; any other text leaves the choice to the server
 */
record Selection(double confidence, int aggregate, String row) {
    /** Throws {@link IllegalArgumentException} at a value that no page would send. */
    static Selection parse(@Nullable String query, double usualConfidence, int aggregates) {
        Map<String, String> values = new HashMap<>();
        for (String pair : (query == null ? "" : query).split("&", -1)) {
            String[] parts = pair.split("=", 2);
            if (parts.length == 2) {
                values.put(parts[0], parts[1]);
            }
        }
        double confidence = Double.parseDouble(values.getOrDefault("confidence", Double.toString(usualConfidence)));
        int aggregate = Integer.parseInt(values.getOrDefault("aggregate", "0"));
        if (!(confidence > 0 && confidence < 1) || aggregate < 0 || aggregate >= aggregates) {
            throw new IllegalArgumentException("the confidence or the aggregate is out of range");
        }
        return new Selection(confidence, aggregate, values.getOrDefault("row", ""));
    }
}
