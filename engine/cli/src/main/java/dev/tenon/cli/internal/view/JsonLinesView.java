package dev.tenon.cli.internal.view;

import dev.tenon.engine.Estimate;
import dev.tenon.engine.Snapshot;
import java.util.ArrayList;
import java.util.List;

/** Prints every snapshot as a line of JSON. A slow reader slows the join, so that none is lost. */
public final class JsonLinesView implements View {
    private final Printer out;

    public JsonLinesView(Printer out) {
        this.out = out;
    }

    @Override
    public void update(Snapshot snapshot) {
        Json read =
                new Json().putIfKnown("left", snapshot.leftShareRead()).putIfKnown("right", snapshot.rightShareRead());
        out.print("{\"elapsed_ms\":" + snapshot.elapsed().toMillis() + ",\"read\":" + read + ",\"exact\":"
                + snapshot.isExact() + ",\"groups\":[");
        String separator = "";
        for (Snapshot.Group group : snapshot.groups()) {
            out.print(separator + json(group, snapshot.isExact()));
            separator = ",";
        }
        out.line("]}");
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
            values.add(new Json()
                    .put("estimate", estimate.value())
                    .put("low", bounds.low())
                    .put("high", bounds.high()));
        }
        return new Json().put("key", group.key()).put("values", values);
    }
}
