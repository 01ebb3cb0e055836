package dev.tenon.cli.internal.page;

import dev.tenon.cli.internal.view.Axis;
import dev.tenon.cli.internal.view.Mark;
import dev.tenon.memory.internal.text.Json;
import java.util.List;

/** The parts that both charts are made of, as the page's script takes them. */
final class ChartJson {
    private ChartJson() {}

    static List<Json> ticks(Axis axis) {
        return axis.ticks().stream()
                .map(tick -> new Json().put("at", tick.at()).put("label", tick.label()))
                .toList();
    }

    static Json mark(Mark placed) {
        return new Json()
                .putIfKnown("value", placed.value())
                .putIfKnown("low", placed.low())
                .putIfKnown("high", placed.high());
    }

    static String shortened(String text, int characters) {
        return text.codePointCount(0, text.length()) <= characters
                ? text
                : text.substring(0, text.offsetByCodePoints(0, characters)) + "…";
    }
}
