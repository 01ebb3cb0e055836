package dev.tenon.cli.internal.view;

import dev.tenon.engine.Estimate;
import dev.tenon.engine.Snapshot;
import dev.tenon.memory.internal.text.Json;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Prints every snapshot as a line of JSON. A slow reader slows the join, so that none is lost. */
public final class JsonLinesView implements View {
    private final Printer out;
    private final Captions captions;

    public JsonLinesView(Printer out, Captions captions) {
        this.captions = captions;
        this.out = out;
    }

    @Override
    public void update(Snapshot snapshot) {
        Json read =
                new Json().putIfKnown("left", snapshot.leftShareRead()).putIfKnown("right", snapshot.rightShareRead());
        new Json()
                .put("elapsed_ms", snapshot.elapsed().toMillis())
                .put("read", read)
                .put("exact", snapshot.isExact())
                .put("confidence", snapshot.confidence())
                .put("anytime", snapshot.isAnytime())
                .put(
                        "inputs",
                        captions.inputs(snapshot).stream()
                                .map(input ->
                                        new Json().put("name", input.name()).putIfKnown("read", input.shareRead()))
                                .toList())
                .put("key_names", snapshot.keyNames())
                .put("value_names", captions.aggregates())
                .writeWithArray(
                        "groups",
                        snapshot.groups().stream()
                                .map(group -> json(group, snapshot.isExact()))
                                .iterator(),
                        out::print);
        out.line("");
        out.flush();
    }

    @Override
    public void finish(Snapshot last) {
        update(last);
    }

    private static Json json(Snapshot.Group group, boolean exact) {
        List<Json> values = new ArrayList<>();
        for (Estimate estimate : group.values()) {
            Bounds bounds = Bounds.of(estimate, exact);
            Json value = new Json()
                    .put("estimate", spelledIfBinary(estimate.value()))
                    .put("low", bounds.low())
                    .put("high", bounds.high());
            estimate.whyNoInterval().ifPresent(why -> value.put("why", why));
            values.add(value);
        }
        List<@Nullable Object> key = new ArrayList<>(group.key());
        key.replaceAll(JsonLinesView::spelledIfBinary);
        return new Json().put("key", key).put("values", values);
    }

    private static @Nullable Object spelledIfBinary(@Nullable Object value) {
        return value instanceof byte[] ? Figures.inFull(value) : value;
    }
}
