package dev.tenon.cli.internal.view;

import dev.tenon.engine.Snapshot;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;

/** Picks the groups that are worth drawing. */
public final class Largest {
    private Largest() {}

    private record Entry(Snapshot.Group group, int position) {}

    /** Returns the groups with the most rows, in the snapshot's order. Of equal groups, the first are kept. */
    public static List<Snapshot.Group> groups(Snapshot snapshot, int most) {
        Queue<Entry> kept = new PriorityQueue<>(Comparator.<Entry>comparingLong(entry -> entry.group.rows())
                .thenComparing(Entry::position, Comparator.reverseOrder()));
        int position = 0;
        for (Snapshot.Group group : snapshot.groups()) {
            if (kept.size() < most || group.rows() > kept.element().group.rows()) {
                kept.add(new Entry(group, position++));
            }
            if (kept.size() > most) {
                kept.remove();
            }
        }
        return kept.stream()
                .sorted(Comparator.comparingInt(Entry::position))
                .map(Entry::group)
                .toList();
    }
}
