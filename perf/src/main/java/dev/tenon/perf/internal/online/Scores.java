package dev.tenon.perf.internal.online;

import dev.tenon.engine.Estimate;
import dev.tenon.engine.Snapshot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The {@link Intervals} of each value of some groups. */
final class Scores {
    private final Map<String, List<Intervals>> groups = new LinkedHashMap<>();

    static String label(List<@Nullable Object> key) {
        return key.stream().map(String::valueOf).collect(Collectors.joining(" "));
    }

    void expect(String group, double[] truths, int runs) {
        groups.put(
                group,
                Arrays.stream(truths)
                        .mapToObj(truth -> new Intervals(group, truth, runs))
                        .toList());
    }

    /** Scores one run, which has to hold in all of these snapshots. An exact one says nothing. */
    void add(List<Snapshot> run) {
        Map<Intervals, List<Estimate>> seen = new HashMap<>();
        run.stream()
                .filter(snapshot -> !snapshot.isExact())
                .flatMap(snapshot -> snapshot.groups().stream())
                .forEach(group -> {
                    List<Intervals> scores = groups.getOrDefault(label(group.key()), List.of());
                    for (int index = 0; index < scores.size(); index++) {
                        seen.computeIfAbsent(scores.get(index), _ -> new ArrayList<>())
                                .add(group.values().get(index));
                    }
                });
        seen.forEach(Intervals::add);
    }

    List<List<Intervals>> groups() {
        return List.copyOf(groups.values());
    }
}
