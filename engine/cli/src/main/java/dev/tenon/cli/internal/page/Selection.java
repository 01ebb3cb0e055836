package dev.tenon.cli.internal.page;

import dev.tenon.cli.internal.view.IntervalLevel;

/**
 * What a page asks to see. Each page has its own, and none changes the run.
 *
 * @param page counts from 1
 * @param row the id of the row whose history is drawn; text that is no id leaves the choice to the server
 */
record Selection(IntervalLevel level, int aggregate, String search, GroupSort sort, int page, String row) {
    static Selection of(Parameters parameters, IntervalLevel usual, int aggregates) {
        return new Selection(
                parameters.level(usual),
                parameters.whole("aggregate", 0, aggregates - 1),
                parameters.text("search").strip(),
                GroupSort.named(parameters.text("sort")),
                parameters.whole("page", 1, Integer.MAX_VALUE),
                parameters.text("row"));
    }

    /** Returns what decides which groups are listed. */
    Selection withoutRow() {
        return new Selection(level, aggregate, search, sort, page, "");
    }
}
