package dev.tenon.cli.internal.view;

import dev.tenon.engine.Snapshot;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;

/** Picks the groups that are worth drawing. */
public final class Largest {
    private Largest() {}

    /** Returns the groups with the most rows, in the snapshot's order. */
    public static List<Snapshot.Group> groups(Snapshot snapshot, int most) {
        return positions(snapshot, most).stream().map(snapshot.groups()::get).toList();
    }

    /** Returns where those groups are in the snapshot. Of equal groups, the first are kept. */
    public static List<Integer> positions(Snapshot snapshot, int most) {
        List<Snapshot.Group> groups = snapshot.groups();
        Queue<Integer> kept = new PriorityQueue<>(
                Comparator.<Integer>comparingLong(at -> groups.get(at).rows())
                        .thenComparing(Comparator.reverseOrder()));
        for (int at = 0; at < groups.size(); at++) {
            kept.add(at);
            if (kept.size() > most) {
                kept.remove();
            }
        }
        return kept.stream().sorted().toList();
    }
}
