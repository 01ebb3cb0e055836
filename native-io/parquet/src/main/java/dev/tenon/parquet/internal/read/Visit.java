package dev.tenon.parquet.internal.read;

import java.util.ArrayList;
import java.util.List;

/** What one worker reads of one row group: stretches of its rows, in ascending order. */
record Visit(Footer.Group group, List<Stretch> stretches) {
    /** The rows {@code from} up to {@code to}, counted in the file, and their group in a sample. */
    record Stretch(long from, long to, int sampleGroup) {}

    /** Cuts ascending stretches at the borders of the row groups. */
    static List<Visit> plan(Footer footer, List<Stretch> wanted) {
        List<Visit> visits = new ArrayList<>();
        int first = 0;
        for (Footer.Group group : footer.groups()) {
            long end = group.firstRow() + group.rows();
            List<Stretch> inside = new ArrayList<>();
            for (int index = first; index < wanted.size() && wanted.get(index).from() < end; index++) {
                Stretch stretch = wanted.get(index);
                long from = Math.max(stretch.from(), group.firstRow());
                if (from < stretch.to()) {
                    inside.add(new Stretch(from, Math.min(stretch.to(), end), stretch.sampleGroup()));
                }
                first = index;
            }
            if (!inside.isEmpty()) {
                visits.add(new Visit(group, inside));
            }
        }
        return visits;
    }

    long rows() {
        return stretches.stream()
                .mapToLong(stretch -> stretch.to() - stretch.from())
                .sum();
    }
}
