package dev.tenon.cli.internal.view;

import dev.tenon.engine.Snapshot;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jline.utils.AttributedString;
import org.jline.utils.AttributedStringBuilder;
import org.jspecify.annotations.Nullable;

/**
 * Redraws a table in place, on a thread of its own, and at the end replaces it with the result. It changes no mode of
 * the terminal, so there is nothing to restore however the process ends.
 */
public final class LiveTableView implements View {
    private static final Duration BETWEEN_FRAMES = Duration.ofMillis(100);
    private static final int PROGRESS_COLUMNS = 30;
    private static final String ERASE_LINE_END = "\033[K";
    private static final String ERASE_BELOW = "\033[J";

    private final Printer out;
    private final Captions captions;
    private final Terminal terminal;
    private final Controls controls;
    private final ScheduledExecutorService painter = Executors.newSingleThreadScheduledExecutor(
            Thread.ofPlatform().daemon().name("tenon-table").factory());
    private final AtomicReference<@Nullable Snapshot> latest = new AtomicReference<>();

    /** The painter's, until it has ended. */
    private int drawnRows;

    private LiveTableView(Printer out, Captions captions, Terminal terminal, Controls controls) {
        this.out = out;
        this.captions = captions;
        this.terminal = terminal;
        this.controls = controls;
    }

    /** If a frame cannot be written, the drawing ends, and printing the result reports why. */
    @SuppressWarnings("FutureReturnValueIgnored")
    public static View start(Printer out, Captions captions, Terminal terminal, Controls controls) {
        LiveTableView view = new LiveTableView(out, captions, terminal, controls);
        long delayMs = BETWEEN_FRAMES.toMillis();
        view.painter.scheduleWithFixedDelay(view::draw, delayMs, delayMs, TimeUnit.MILLISECONDS);
        return view;
    }

    @Override
    public void update(Snapshot snapshot) {
        latest.set(snapshot);
    }

    @Override
    public void finish(Snapshot last) {
        close();
        new TableView(out, captions, terminal).finish(last);
    }

    @Override
    public void close() {
        painter.close();
        if (drawnRows > 0) {
            out.print(toTop() + ERASE_BELOW);
            drawnRows = 0;
            out.flush();
        }
    }

    private void draw() {
        Terminal.Size size = terminal.size().get();
        // The last column would make some terminals wrap, and the last row holds the cursor.
        int columns = size.columns() - 1;
        List<AttributedString> lines = frame(columns, Math.max(1, size.rows() - 1));
        out.print(toTop());
        lines.forEach(line -> out.line(terminal.render(Text.clipped(line, columns)) + ERASE_LINE_END));
        out.print(ERASE_BELOW);
        drawnRows = lines.size();
        out.flush();
    }

    private String toTop() {
        return drawnRows == 0 ? "\r" : "\r\033[" + drawnRows + "A";
    }

    private List<AttributedString> frame(int columns, int rows) {
        // The page may have chosen another level since, as during a pause.
        Snapshot snapshot = latest.updateAndGet(
                shown -> shown == null ? null : controls.level().applyTo(shown));
        if (snapshot == null) {
            return List.of(status(controls.progress(), columns));
        }
        SnapshotText sheet = new SnapshotText(captions, snapshot, columns);
        List<AttributedString> footer = List.of(
                AttributedString.EMPTY,
                sheet.caption(""),
                status(
                        snapshot.inputs().stream()
                                .mapToDouble(Snapshot.Input::shareRead)
                                .min()
                                .orElse(Double.NaN),
                        columns));
        int room = Math.max(0, rows - footer.size());
        List<AttributedString> lines = new ArrayList<>(sheet.bodyWithin(room));
        if (lines.size() > room) {
            lines.subList(room, lines.size()).clear();
            if (room > 0) {
                lines.set(room - 1, new AttributedString("…", Text.FAINT));
            }
        }
        lines.addAll(footer);
        return lines.subList(Math.max(0, lines.size() - rows), lines.size());
    }

    private AttributedString status(double share, int columns) {
        AttributedStringBuilder line = new AttributedStringBuilder();
        if (!Double.isNaN(share)) {
            line.append(Bars.progress(share, Math.min(PROGRESS_COLUMNS, columns / 3)))
                    .append(Text.GAP + Figures.share(share) + Text.GAP);
        }
        return line.append(Figures.time(controls.elapsed()))
                .append(controls.isPaused() ? Text.GAP + "Paused" : "", Text.STRONG)
                .append(Text.GAP + "Ctrl-C stops", Text.FAINT)
                .toAttributedString();
    }
}
