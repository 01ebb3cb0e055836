package dev.tenon.cli.internal.page;

import dev.tenon.cli.internal.view.Largest;
import dev.tenon.engine.Snapshot;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.SequencedSet;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * A bounded choice of a run's snapshots, spread over its time, with the first and the latest. If they have too many
 * groups, some are cut down to the largest and those that pages follow, and the rest stay whole. Thread-safe.
 */
final class History {
    static final int MAX_MOMENTS = 120;
    static final long MAX_VALUES = 250_000;

    private static final int VALUES_AFTER_CUT = 400;
    private static final int MAX_FOLLOWED = 16;

    /** {@code time} leaves out the pauses. */
    record Moment(Duration time, Snapshot snapshot) {}

    private final List<Moment> moments = new ArrayList<>();
    private final SequencedSet<GroupId> followed = new LinkedHashSet<>();

    synchronized void add(Moment moment) {
        moments.add(moment);
        if (moments.size() > MAX_MOMENTS) {
            moments.remove(mostCrowded(positions(_ -> true)));
        }
        List<Integer> whole = positions(History::isWorthCutting);
        while (whole.size() > 2 && moments.stream().mapToLong(History::weight).sum() > MAX_VALUES) {
            int at = mostCrowded(whole);
            moments.set(
                    at, new Moment(moments.get(at).time(), cut(moments.get(at).snapshot())));
            whole = whole.stream().filter(other -> other != at).toList();
        }
    }

    synchronized void follow(GroupId group) {
        followed.addLast(group);
        if (followed.size() > MAX_FOLLOWED) {
            followed.removeFirst();
        }
    }

    synchronized List<Moment> moments() {
        return List.copyOf(moments);
    }

    private Snapshot cut(Snapshot snapshot) {
        Set<Snapshot.Group> largest = Collections.newSetFromMap(new IdentityHashMap<>());
        largest.addAll(Largest.groups(snapshot, groupsAfterCut(snapshot)));
        return snapshot.filter(group -> largest.contains(group) || followed.contains(GroupId.of(group)));
    }

    private static boolean isWorthCutting(Snapshot snapshot) {
        return !snapshot.isExact() && snapshot.groups().size() > groupsAfterCut(snapshot) + MAX_FOLLOWED;
    }

    private static int groupsAfterCut(Snapshot snapshot) {
        return Math.ceilDiv(VALUES_AFTER_CUT, snapshot.valueNames().size());
    }

    /** An exact snapshot may be huge, but it is packed, and kept in any case. */
    private static long weight(Moment moment) {
        Snapshot snapshot = moment.snapshot();
        return snapshot.isExact()
                ? 0
                : (long) snapshot.groups().size() * snapshot.valueNames().size();
    }

    private List<Integer> positions(Predicate<Snapshot> wanted) {
        return IntStream.range(0, moments.size())
                .filter(at -> wanted.test(moments.get(at).snapshot()))
                .boxed()
                .toList();
    }

    /** Returns that of the positions, neither the first nor the last, whose neighbours among them are closest in time. */
    private int mostCrowded(List<Integer> positions) {
        List<Duration> times =
                positions.stream().map(at -> moments.get(at).time()).toList();
        return positions.get(IntStream.range(1, times.size() - 1)
                .boxed()
                .min(Comparator.comparing(at -> times.get(at + 1).minus(times.get(at - 1))))
                .orElseThrow());
    }
}
