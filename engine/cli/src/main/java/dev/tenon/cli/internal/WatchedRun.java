package dev.tenon.cli.internal;

import dev.tenon.cli.internal.view.Controls;
import dev.tenon.cli.internal.view.View;
import dev.tenon.engine.Estimable;
import dev.tenon.engine.Snapshot;
import dev.tenon.memory.TenonException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs an aggregation before its views.
 *
 * <p>Ctrl-C also ends the program that writes into a pipe. The input then seems complete, or broken in mid-row, and
 * neither the "exact" answer nor the error is true. The snapshot before them stands instead.
 */
final class WatchedRun {
    /** The end of the pipe can overtake the signal. */
    private static final Duration SIGNAL_DELAY = Duration.ofMillis(50);

    /** Showing more takes long enough for Ctrl-C to have to cut it short. */
    private static final int GROUPS_SHOWN_AT_ONCE = 100_000;

    private final List<View> views;
    private final Controls controls;
    private final CtrlC ctrlC;
    private final boolean readsStream;
    private volatile @Nullable Snapshot latest;

    WatchedRun(List<View> views, Controls controls, CtrlC ctrlC, boolean readsStream) {
        this.controls = controls;
        this.views = views;
        this.ctrlC = ctrlC;
        this.readsStream = readsStream;
    }

    /** Returns the snapshot that the views have ended with, unless Ctrl-C left none. */
    Optional<Snapshot> run(Estimable<?> aggregation, boolean exact) {
        Optional<Snapshot> last = outcome(() -> exact ? aggregation.exact() : aggregation.run(this::pass));
        last.ifPresent(this::finish);
        return last;
    }

    private Optional<Snapshot> outcome(Supplier<Snapshot> run) {
        try {
            Snapshot last = run.get();
            return Optional.ofNullable(last.isExact() && wasCutOff() ? latest : last);
        } catch (TenonException failed) {
            if (!wasCutOff()) {
                throw failed;
            }
            return Optional.ofNullable(latest);
        }
    }

    private void finish(Snapshot last) {
        if (last.groups().size() > GROUPS_SHOWN_AT_ONCE) {
            ctrlC.exitFromNowOn();
        }
        Snapshot shown = controls.level().applyTo(last);
        views.forEach(view -> view.finish(shown));
    }

    private boolean wasCutOff() {
        return readsStream && ctrlC.comesWithin(SIGNAL_DELAY);
    }

    private void pass(Snapshot snapshot) {
        if (!snapshot.isLast()) {
            latest = snapshot;
            Snapshot shown = controls.level().applyTo(snapshot);
            views.forEach(view -> view.update(shown));
        }
    }
}
