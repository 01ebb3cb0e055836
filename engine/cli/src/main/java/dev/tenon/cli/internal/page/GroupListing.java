package dev.tenon.cli.internal.page;

import dev.tenon.cli.internal.view.Captions;
import dev.tenon.cli.internal.view.Figures;
import dev.tenon.cli.internal.view.Panel;
import dev.tenon.engine.Snapshot;
import dev.tenon.memory.internal.text.Messages;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * One page of the groups that match a search, in order.
 *
 * @param matches how many groups all pages hold
 * @param page counts from 1. It is the last if a later one was asked for
 */
record GroupListing(List<Snapshot.Group> groups, int matches, int page) {
    static final int PAGE_GROUPS = 50;

    private enum Match {
        WHOLE,
        PART,
        NONE
    }

    private record Entry(int position, Match match, List<GroupSort.@Nullable Term> terms) {}

    /** Reads the groups once and in turn, since an exact snapshot has millions packed. It holds only what it sorts by. */
    static GroupListing of(Snapshot snapshot, Selection selection) {
        GroupSort sort = selection.sort();
        Comparator<Entry> order = Comparator.<Entry, Match>comparing(
                        entry -> sort == GroupSort.AUTO ? entry.match : Match.PART)
                .thenComparing(Entry::terms, sort::compare)
                .thenComparingInt(Entry::position);
        String search = selection.search().toLowerCase(Locale.ROOT);
        long wanted = (long) selection.page() * PAGE_GROUPS;
        Queue<Entry> first = new PriorityQueue<>(order.reversed());
        int matches = 0;
        List<Snapshot.Group> all = snapshot.groups();
        for (int position = 0; position < all.size(); position++) {
            Snapshot.Group group = all.get(position);
            Match match = match(group, search);
            if (match != Match.NONE) {
                matches++;
                Entry entry = new Entry(position, match, sort.terms(group, selection.aggregate()));
                if (first.size() < wanted) {
                    first.add(entry);
                } else if (order.compare(entry, first.element()) < 0) {
                    first.remove();
                    first.add(entry);
                }
            }
        }
        int page = Math.min(selection.page(), pagesFor(matches));
        List<Entry> entries = new ArrayList<>();
        while (first.size() > (page - 1) * PAGE_GROUPS) {
            entries.add(first.remove());
        }
        entries.sort(
                sort == GroupSort.AUTO ? Comparator.comparing(Entry::match).thenComparingInt(Entry::position) : order);
        return new GroupListing(
                entries.stream().map(entry -> all.get(entry.position)).toList(), matches, page);
    }

    int pages() {
        return pagesFor(matches);
    }

    /** Says which part of the snapshot this is, unless it is all. */
    String omission(Snapshot snapshot, Selection selection) {
        boolean searched = !selection.search().isEmpty();
        if (!searched && page == 1 && (selection.sort() == GroupSort.AUTO || pages() == 1)) {
            return Captions.omission(snapshot, groups.size()).orElse("");
        }
        int held = snapshot.groups().size();
        int before = (page - 1) * PAGE_GROUPS;
        String range = pages() == 1
                ? ""
                : "Showing " + Figures.readable(before + 1) + " to " + Figures.readable(before + groups.size());
        String said = searched
                ? (Figures.readable(matches) + " of " + Messages.count(held, "group")
                        + (matches == 1 ? " matches." : " match.") + (range.isEmpty() ? "" : " " + range + "."))
                : range + " of " + Messages.count(held, "group") + ".";
        return said + (snapshot.omitsGroups() ? " Smaller groups are listed once the answer is exact." : "");
    }

    private static int pagesFor(int groups) {
        return Math.max(1, Math.ceilDiv(groups, PAGE_GROUPS));
    }

    /** A number is found with or without the commas that the page puts in it. */
    private static Match match(Snapshot.Group group, String search) {
        if (search.isEmpty()) {
            return Match.PART;
        }
        Match plain = match(plainLabel(group), search);
        return plain == Match.NONE && (search.contains(",") || search.contains("\\"))
                ? match(Panel.label(group), search)
                : plain;
    }

    private static Match match(String label, String search) {
        String folded = label.toLowerCase(Locale.ROOT);
        return folded.equals(search) ? Match.WHOLE : folded.contains(search) ? Match.PART : Match.NONE;
    }

    /** Many times quicker to spell than the label that is shown. */
    private static String plainLabel(Snapshot.Group group) {
        StringJoiner label = new StringJoiner(", ");
        group.key().forEach(value -> label.add(value == null ? Figures.readable(null) : Figures.inFull(value)));
        return label.toString();
    }
}
