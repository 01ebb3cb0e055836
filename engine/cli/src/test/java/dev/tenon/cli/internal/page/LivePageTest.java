package dev.tenon.cli.internal.page;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.cli.internal.view.Captions;
import dev.tenon.cli.internal.view.Controls;
import dev.tenon.cli.internal.view.IntervalLevel;
import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinMonitor;
import dev.tenon.engine.Snapshot;
import dev.tenon.memory.Column;
import dev.tenon.memory.Table;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class LivePageTest {
    @Test
    @Timeout(30)
    void stopsLingeringIfNoBrowserComes() throws IOException {
        Captions captions = new Captions(List.of(), List.of("count(*)"), List.of());
        Controls controls = new Controls(new JoinMonitor(), new IntervalLevel(0.95, false));
        try (LivePage page = new LivePage(0, captions, "", controls)) {
            page.linger(Duration.ofMillis(10));
        }
    }

    @Test
    void keepsABoundedHistoryOfTheWholeRun() {
        History history = new History();
        try (JoinEngine engine = JoinEngine.builder().build();
                Table one = Table.builder().column("id", Column.ofInts(1)).build()) {
            Snapshot snapshot =
                    engine.join(one, one).on("id").aggregate("count(*)").exact();
            for (int second = 0; second <= 3000; second++) {
                history.add(new History.Moment(Duration.ofSeconds(second), snapshot));
            }
        }
        List<Long> seconds = history.moments().stream()
                .map(moment -> moment.time().toSeconds())
                .toList();
        assertThat(seconds).hasSize(History.MAX_MOMENTS).startsWith(0L).endsWith(3000L);
        assertThat(seconds.get(seconds.size() / 2)).isBetween(1000L, 2000L);
    }

    @Test
    void cutsSnapshotsOfManyGroupsDownButKeepsTheFollowedOneInEach() {
        Snapshot snapshot;
        try (JoinEngine engine = JoinEngine.builder().build();
                Table ids = Table.builder()
                        .column("id", Column.ofInts(IntStream.range(0, 40_000).toArray()))
                        .build()) {
            snapshot = engine.join(ids, ids)
                    .on("id")
                    .aggregate("count(*)")
                    .groupBy("id")
                    .maxGroups(100_000)
                    .untilRead(0.5)
                    .run();
        }
        assertThat(snapshot.isExact()).isFalse();
        GroupId followed = GroupId.of(snapshot.groups().getLast());
        History history = new History();
        history.follow(followed);
        for (int second = 0; second < 40; second++) {
            history.add(new History.Moment(Duration.ofSeconds(second), snapshot));
        }
        List<List<Snapshot.Group>> kept = history.moments().stream()
                .map(moment -> moment.snapshot().groups())
                .toList();
        assertThat(kept).hasSize(40).allMatch(groups -> groups.stream().anyMatch(followed::names));
        assertThat(kept.stream().mapToLong(List::size).sum()).isBetween(History.MAX_VALUES / 2, History.MAX_VALUES);
        assertThat(kept.getLast()).hasSameSizeAs(snapshot.groups());
    }
}
