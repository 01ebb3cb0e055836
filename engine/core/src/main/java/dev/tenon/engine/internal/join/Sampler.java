package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.plan.Query;
import dev.tenon.engine.internal.plan.Sample;
import dev.tenon.engine.internal.plan.Sizes;
import dev.tenon.memory.DataException;
import dev.tenon.memory.internal.Workspace;
import dev.tenon.memory.internal.flow.Scan;
import dev.tenon.memory.internal.flow.Step;
import java.util.Arrays;

/** Draws the planner's sample of a side's keys, on the calling thread. */
final class Sampler {
    private static final int MOST_KEYS = 4096;

    private Sampler() {}

    static Sample sample(Run parent, Query query, Side side) {
        Sizes sizes = parent.sizes();
        try (Workspace workspace = parent.workspace().child()) {
            Run run = Run.of(workspace, sizes.alone(), parent.machine(), () -> {});
            Scan scan = query.input(side).source().openSample(ScanFeed.request(run, query.input(side)));
            if (scan == null) {
                return Sample.NONE;
            }
            try (ScanFeed feed = new ScanFeed(run, query, side, scan, null)) {
                return Sample.of(words(feed.reader(0)));
            }
        } catch (DataException faulty) {
            // The run itself meets the fault, and reports it from its true place.
            return Sample.NONE;
        }
    }

    private static long[] words(Feed.Reader reader) {
        long[] words = new long[MOST_KEYS];
        int count = 0;
        while (count < MOST_KEYS && reader.read() == Step.WORKED) {
            int taken = Math.min(reader.rows().size(), MOST_KEYS - count);
            System.arraycopy(reader.rows().words, 0, words, count, taken);
            count += taken;
        }
        return Arrays.copyOf(words, count);
    }
}
