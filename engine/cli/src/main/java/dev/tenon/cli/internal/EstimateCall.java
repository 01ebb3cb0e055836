package dev.tenon.cli.internal;

import dev.tenon.cli.internal.page.LivePage;
import dev.tenon.cli.internal.view.Captions;
import dev.tenon.cli.internal.view.Controls;
import dev.tenon.cli.internal.view.View;
import dev.tenon.engine.Estimable;
import dev.tenon.engine.JoinMonitor;
import dev.tenon.engine.Snapshot;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Shows a query converging, for any command that takes these options. It owns the page, which outlives the run. */
final class EstimateCall {
    /** A page can search its groups, so it gets many more than a terminal has room for. */
    private static final int MAX_GROUPS_ON_PAGE = 100_000;

    /**
     * What is shown.
     *
     * @param text the query as the user wrote it
     * @param exact whether to make no estimates
     */
    record Subject(Captions captions, String text, boolean readsStream, boolean exact) {}

    private final EstimateOptions estimates;
    private final ViewOptions views;
    private final ResultOptions result;
    private final JoinMonitor monitor;
    private @Nullable LivePage page;
    private boolean finished;
    private boolean interrupted;

    EstimateCall(EstimateOptions estimates, ViewOptions views, ResultOptions result, JoinMonitor monitor) {
        this.estimates = estimates;
        this.views = views;
        this.result = result;
        this.monitor = monitor;
    }

    /** Runs a query that has the monitor. All that can be refused is refused before the page's address is printed. */
    <T extends Estimable<T>> void show(T query, Subject subject, Streams streams) {
        views.check(result);
        T asked = estimates.applyTo(views.port == null ? query : query.maxGroups(MAX_GROUPS_ON_PAGE));
        Controls controls = new Controls(monitor, estimates.level());
        try (CtrlC ctrlC = new CtrlC(controls::stop)) {
            // The address comes first, since a live table would erase it.
            page = views.serve(subject.captions(), subject.text(), controls, streams);
            try (View output = views.output(
                    subject.captions(), controls, estimates.stoppingRule().isPresent(), result, streams)) {
                List<View> all = page == null ? List.of(output) : List.of(page, output);
                Optional<Snapshot> last =
                        new WatchedRun(all, controls, ctrlC, subject.readsStream()).run(asked, subject.exact());
                finished = last.isPresent();
                interrupted = ctrlC.wasPressed() && !last.map(Snapshot::isExact).orElse(false);
            }
        }
        if (!finished) {
            streams.err().println("tenon: interrupted before the first values");
        }
    }

    /** Follows the reports, which a run that Ctrl-C has cut short still gets. */
    void throwIfInterrupted() {
        if (interrupted) {
            throw new Interrupted();
        }
    }

    /** Keeps the page up to show the result or the failure, unless the user has asked for the end. */
    void afterwards(@Nullable Failure failure, Streams streams) {
        if (page == null) {
            return;
        }
        try (LivePage served = page) {
            if (failure != null) {
                served.fail(failure.message());
            }
            if (!interrupted && (finished || failure != null)) {
                ViewOptions.linger(served, streams);
            }
        }
    }
}
