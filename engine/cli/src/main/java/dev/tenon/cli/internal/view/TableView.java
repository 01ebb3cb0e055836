package dev.tenon.cli.internal.view;

import dev.tenon.engine.Snapshot;
import java.util.ArrayList;
import java.util.List;
import org.jline.utils.AttributedString;
import org.jspecify.annotations.Nullable;

/** Prints the last snapshot as a table, which scrolls if it must. Anything but a terminal gets every group. */
public record TableView(
        Printer out, Captions captions, @Nullable Terminal terminal) implements View {
    private static final int MAX_GROUPS_ON_TERMINAL = 200;
    private static final int COLUMNS_OFF_TERMINAL = 100;

    @Override
    public void finish(Snapshot last) {
        int columns =
                terminal == null ? COLUMNS_OFF_TERMINAL : terminal.size().get().columns() - 1;
        List<Snapshot.Group> groups = terminal == null ? last.groups() : Largest.groups(last, MAX_GROUPS_ON_TERMINAL);
        SnapshotText sheet = new SnapshotText(captions, last, columns);
        Grid grid = last.isExact() ? grid(last, groups) : null;
        if (grid != null && (terminal == null || grid.width() <= columns)) {
            grid.lines().forEach(out::line);
            sheet.notes(groups.size()).forEach(this::print);
        } else {
            sheet.body(groups).forEach(this::print);
        }
        out.line("");
        String time = Figures.time(last.elapsed());
        print(sheet.caption(last.isExact() ? ", in " + time + "." : ", stopped after " + time + ". Not exact."));
        out.flush();
    }

    private Grid grid(Snapshot exact, List<Snapshot.Group> groups) {
        List<String> names = new ArrayList<>(exact.keyNames());
        names.addAll(captions.aggregates());
        List<Integer> order = captions.columnOrder(exact);
        return new Grid(
                order.stream().map(names::get).toList(),
                groups.size(),
                row -> cells(groups.get(row), order),
                Figures::readable);
    }

    private static List<@Nullable Object> cells(Snapshot.Group group, List<Integer> order) {
        int keys = group.key().size();
        List<@Nullable Object> cells = new ArrayList<>();
        for (int column : order) {
            cells.add(
                    column < keys
                            ? group.key().get(column)
                            : group.values().get(column - keys).value());
        }
        return cells;
    }

    private void print(AttributedString line) {
        out.line(terminal == null ? line.toString() : terminal.render(line));
    }
}
