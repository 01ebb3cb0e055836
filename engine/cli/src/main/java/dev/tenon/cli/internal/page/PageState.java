package dev.tenon.cli.internal.page;

import dev.tenon.cli.internal.view.Captions;
import dev.tenon.cli.internal.view.Controls;
import dev.tenon.cli.internal.view.Figures;
import dev.tenon.engine.Snapshot;
import dev.tenon.memory.internal.text.Json;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.text.Spelling;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** All that a page shows. The join only adds to the history; the rest is done when a page asks. Thread-safe. */
final class PageState {
    private static final Duration BETWEEN_POLLS = Duration.ofMillis(200);

    /** After the end, polling only tells the command that the page is still open. */
    private static final Duration BETWEEN_POLLS_AFTER_END = Duration.ofSeconds(2);

    enum Phase {
        RUNNING,
        PAUSED,
        STOPPED,
        EXACT,
        FAILED
    }

    /** {@code isFinal} tells whether it shows the end of the run. */
    record Answer(Json json, boolean isFinal) {}

    private record End(Phase phase, Duration elapsed) {}

    private final Captions captions;
    private final String query;
    private final Controls controls;
    private final History history = new History();
    private volatile @Nullable Charts charts;

    /** Set after the last snapshot was added, so it is read before the history. */
    private volatile @Nullable End end;

    private volatile String error = "";
    private volatile boolean closing;

    PageState(Captions captions, String query, Controls controls) {
        this.captions = captions;
        this.query = query;
        this.controls = controls;
    }

    void add(Snapshot snapshot) {
        history.add(new History.Moment(snapshot.elapsed(), snapshot));
    }

    void finish(Snapshot last) {
        add(last);
        end(last.isExact() ? Phase.EXACT : Phase.STOPPED, last.elapsed());
    }

    /** A run that had finished keeps its phase. */
    void fail(String message) {
        error = message;
        end(Phase.FAILED, controls.elapsed());
    }

    /** Ends a run that was cut short without a last snapshot, and tells the pages that no answer will follow. */
    synchronized void close() {
        end(Phase.STOPPED, controls.elapsed());
        closing = true;
    }

    /** Paces a page that shows a phase: waits until it is time for the next poll, or the run ends. */
    synchronized void awaitNews(String shownPhase) throws InterruptedException {
        long deadlineNs = System.nanoTime() + (end == null ? BETWEEN_POLLS : BETWEEN_POLLS_AFTER_END).toNanos();
        while (!closing && Spelling.of(phase(end)).equals(shownPhase) && deadlineNs - System.nanoTime() > 0) {
            TimeUnit.NANOSECONDS.timedWait(this, deadlineNs - System.nanoTime());
        }
    }

    Answer answer(Parameters parameters) {
        Selection selection =
                Selection.of(parameters, controls.level(), captions.aggregates().size());
        boolean isLastAnswer = closing;
        End ended = end;
        Json state = new Json()
                .put(
                        "aggregates",
                        captions.aggregates().stream().map(Messages::printable).toList())
                .put("confidence", selection.level().confidence())
                .put("anytime", selection.level().anytime())
                .put("phase", phase(ended))
                .put("error", error)
                .put("closing", isLastAnswer)
                .put("elapsed", Figures.time(ended == null ? controls.elapsed() : ended.elapsed()));
        List<History.Moment> moments = history.moments();
        if (moments.isEmpty()) {
            state.put("caption", ended == null ? "No values yet." : "It ended before the first values.")
                    .put("progress", List.of(progress("The query", controls.progress())));
        } else {
            Snapshot latest = moments.getLast().snapshot();
            state.put("caption", Captions.kind(latest) + " " + captions.basis(latest) + ".")
                    .put("objection", Captions.objection(latest).orElse(""))
                    .put(
                            "progress",
                            captions.inputs(latest).stream()
                                    .map(input -> progress(input.name(), input.shareRead()))
                                    .toList())
                    .put("charts", charts(moments).json(selection));
        }
        return new Answer(state, ended != null);
    }

    Json queryAndPlan() {
        return new Json()
                .put("query", printableLines(query))
                .put("plan", controls.plan().map(PageState::printableLines).orElse("It has not been planned yet."));
    }

    /** Returns the latest groups, if there are any yet, with the intervals that the run shows. */
    Optional<Download> download() {
        Phase phase = phase(end);
        List<History.Moment> moments = history.moments();
        return moments.isEmpty()
                ? Optional.empty()
                : Optional.of(new Download(
                        captions, controls.level().applyTo(moments.getLast().snapshot()), phase == Phase.FAILED));
    }

    private synchronized void end(Phase phase, Duration elapsed) {
        if (end == null) {
            end = new End(phase, elapsed);
        }
        notifyAll();
    }

    private Phase phase(@Nullable End ended) {
        return ended != null ? ended.phase() : controls.isPaused() ? Phase.PAUSED : Phase.RUNNING;
    }

    @SuppressWarnings("ReferenceEquality")
    private Charts charts(List<History.Moment> moments) {
        Charts kept = charts;
        if (kept == null || kept.latest() != moments.getLast().snapshot()) {
            kept = new Charts(captions, history, moments);
            charts = kept;
        }
        return kept;
    }

    private static Json progress(String name, double share) {
        return new Json()
                .put("name", Messages.printable(name))
                .putIfKnown("share", share)
                .put("text", Double.isNaN(share) ? "size unknown" : Figures.share(share));
    }

    private static String printableLines(String text) {
        return text.replace("\t", "    ").lines().map(Messages::printable).collect(Collectors.joining("\n"));
    }
}
