package dev.tenon.cli.internal.page;

import dev.tenon.cli.internal.view.Captions;
import dev.tenon.cli.internal.view.Figures;
import dev.tenon.cli.internal.view.Panel;
import dev.tenon.engine.Snapshot;
import dev.tenon.memory.internal.text.Json;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The page's two charts as JSON: the error bars of one snapshot, and one bar's history up to it. Both go through all
 * groups, so they are kept for the pages that ask again. Thread-safe.
 */
final class Charts {
    private static final int MAX_KEPT = 16;
    private static final int MAX_ROW_TEXT = 200;
    private static final int MAX_FOLLOWED_TEXT = 100_000;
    private static final String SHARED_KEY =
            "Several groups have this name. To follow one, select all the columns that the query groups by.";

    private final Captions captions;
    private final History history;
    private final List<History.Moment> moments;
    private final Snapshot latest;
    private final Map<Selection, GroupListing> listings = new ConcurrentHashMap<>();
    private final Map<Selection, Json> drawn = new ConcurrentHashMap<>();

    Charts(Captions captions, History history, List<History.Moment> moments) {
        this.captions = captions;
        this.history = history;
        this.moments = moments;
        this.latest = moments.getLast().snapshot();
    }

    Snapshot latest() {
        return latest;
    }

    Json json(Selection selection) {
        return kept(drawn, selection, Panel.isGrouped(latest) ? this::ofGroups : this::ofAggregates);
    }

    private Json ofAggregates(Selection selection) {
        Panel panel = Panel.ofAggregates(captions, selection.level().applyTo(latest));
        List<String> ids = IntStream.range(0, panel.rows().size())
                .mapToObj(Integer::toString)
                .toList();
        int chosen = Math.max(0, ids.indexOf(selection.row()));
        Trace trace = new Trace();
        for (History.Moment moment : moments) {
            selection.level().applyTo(moment.snapshot()).groups().stream()
                    .limit(1)
                    .forEach(all -> trace.add(moment.time(), all.values().get(chosen)));
        }
        Panel.Row row = panel.rows().get(chosen);
        return bars(panel, ids, ids.stream().map(_ -> "").toList())
                .put("grouped", false)
                .put("omission", "")
                .put("empty", "")
                .put("page", 1)
                .put("pages", 1)
                .put("chosen", ids.get(chosen))
                .put("history", followed(trace, row.label(), Optional.of(row), ""));
    }

    private Json ofGroups(Selection selection) {
        GroupListing listing = kept(
                listings,
                selection.withoutRow(),
                asked -> GroupListing.of(asked.level().applyTo(latest), asked));
        List<Snapshot.Group> groups = listing.groups();
        Panel panel = Panel.ofGroups(captions, latest, groups, selection.aggregate());
        Json json = bars(
                        panel,
                        groups.stream()
                                .map(group -> GroupId.of(group).toString())
                                .toList(),
                        groups.stream()
                                .map(group -> Figures.readable(group.rows()))
                                .toList())
                .put("grouped", true)
                .put("omission", listing.omission(latest, selection))
                .put("empty", groups.isEmpty() ? whyEmpty() : "")
                .put("page", listing.page())
                .put("pages", listing.pages());
        GroupId.parse(selection.row())
                .or(() -> groups.stream()
                        .max(Comparator.comparingLong(Snapshot.Group::rows))
                        .map(GroupId::of))
                .ifPresent(
                        id -> json.put("chosen", id.toString()).put("history", follow(id, selection, groups, panel)));
        return json;
    }

    private String whyEmpty() {
        if (!latest.groups().isEmpty()) {
            return latest.isExact() ? "No group matches the search." : "No group seen so far matches the search.";
        }
        return latest.isExact() ? "The result has no rows." : "No group has been seen so far.";
    }

    /** Draws the group that was asked for, listed or not, and never another in its place. */
    private Json follow(GroupId id, Selection selection, List<Snapshot.Group> listed, Panel panel) {
        history.follow(id);
        List<Snapshot.Group> onPage = listed.stream().filter(id::names).toList();
        Trace trace = new Trace();
        String label = "an unknown group";
        List<Snapshot.Group> found = List.of();
        for (int at = 0; at < moments.size(); at++) {
            History.Moment moment = moments.get(at);
            found = at == moments.size() - 1 && !onPage.isEmpty()
                    ? onPage
                    : selection
                            .level()
                            .applyTo(moment.snapshot().filter(id::names))
                            .groups();
            if (!found.isEmpty()) {
                label = (panel.labelHeading() + " " + Panel.label(found.getFirst())).strip();
            }
            if (found.size() == 1) {
                trace.add(moment.time(), found.getFirst().values().get(selection.aggregate()));
            }
        }
        String title = label.isEmpty() ? panel.valueHeading() : panel.valueHeading() + " of " + label;
        if (found.size() != 1) {
            return followed(trace, title, Optional.empty(), found.isEmpty() ? whyAbsent() : SHARED_KEY);
        }
        // A listed row has the decimals of its neighbours.
        Panel.Row row = onPage.isEmpty()
                ? Panel.ofGroups(captions, latest, found, selection.aggregate())
                        .rows()
                        .getFirst()
                : panel.rows().get(listed.indexOf(onPage.getFirst()));
        return followed(trace, title, Optional.of(row), "");
    }

    private String whyAbsent() {
        return latest.isExact()
                ? "This group is not in the result."
                : latest.omitsGroups()
                        ? "This group is not among the largest, which are all that an estimate holds."
                        : "This group is not in the result so far.";
    }

    private Json followed(Trace trace, String title, Optional<Panel.Row> row, String note) {
        return trace.json()
                .put("title", ChartJson.shortened(title, MAX_FOLLOWED_TEXT))
                .put(
                        "latest",
                        row.map(now -> ChartJson.shortened(
                                        (now.value() + " " + now.error()).strip(), MAX_FOLLOWED_TEXT))
                                .orElse(""))
                .put("detail", row.map(now -> now.interval() + why(now)).orElse(""))
                .put("note", note);
    }

    private Json bars(Panel panel, List<String> ids, List<String> sizes) {
        List<Json> rows = new ArrayList<>();
        for (Panel.Row row : panel.rows()) {
            rows.add(new Json()
                    .put("id", ids.get(rows.size()))
                    .put("label", ChartJson.shortened(row.label(), MAX_ROW_TEXT))
                    .put("size", sizes.get(rows.size()))
                    .put("value", ChartJson.shortened(row.value(), MAX_ROW_TEXT))
                    .put("interval", row.interval())
                    .put("error", row.error())
                    .put("why", why(row))
                    .put("at", ChartJson.mark(row.placed())));
        }
        return new Json()
                .put("labelHeading", panel.labelHeading())
                .put("valueHeading", panel.valueHeading())
                .put("ticks", ChartJson.ticks(panel.axis()))
                .put("rows", rows);
    }

    /** A reason that holds for all rows is given once, above them. */
    private String why(Panel.Row row) {
        return latest.whyNoEstimates().isEmpty() ? row.why() : "";
    }

    private static <T> T kept(Map<Selection, T> cache, Selection selection, Function<Selection, T> making) {
        T known = cache.get(selection);
        if (known == null) {
            known = making.apply(selection);
            if (cache.size() >= MAX_KEPT) {
                cache.clear();
            }
            cache.put(selection, known);
        }
        return known;
    }
}
