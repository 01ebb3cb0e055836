package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.BuildSide;
import dev.tenon.engine.internal.join.Matcher;
import dev.tenon.engine.internal.plan.Keep;
import dev.tenon.engine.internal.plan.Query;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.run.Counter;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The symmetric hash join, for one owner. Each batch that the exchange delivers
 *
 * <pre>
 * has room made for it, by the {@link Policy} if memory is short
 * probes what the other side has in its table
 * is stored, and entered in its own side's table, except for the rows that can meet nothing more
 * </pre>
 */
final class Arrivals {
    private final Site site;
    private final Policy policy;
    private final Exchange exchange;
    private final int worker;
    private final Query query;
    private final BySide<PageReader> readers;
    private final Map<Side, Matcher> matchers = new EnumMap<>(Side.class);
    private final long[] rows;
    private boolean moving;
    private @Nullable Parcel parcel;
    private int nextPartition;

    // The batch in hand.
    private Partition partition;
    private Side side = Side.LEFT;
    private int count;
    private long metRows;
    private @Nullable Matcher probing;

    Arrivals(Site site, Policy policy, Exchange exchange, int worker) {
        this.site = site;
        this.policy = policy;
        this.exchange = exchange;
        this.worker = worker;
        this.query = site.scope.query();
        this.rows = site.scope.run().longs();
        this.partition = site.partitions.getFirst();
        this.readers = BySide.of(of -> site.scope.run().reader(site.geometry.layout(of)));
    }

    /** While rows are only moving between partitions, they have all met already and are just stored. */
    void setMoving(boolean moving) {
        this.moving = moving;
    }

    /** Takes the next parcel, or returns false if there is none. */
    boolean receive() {
        parcel = exchange.poll(worker);
        if (parcel == null) {
            return false;
        }
        side = parcel.side;
        nextPartition = 0;
        if (parcel.endsSide()) {
            parcel = null;
            site.end(side);
            site.partitions.forEach(each -> dismiss(each, side.other()));
        }
        return true;
    }

    /** Does a step on the parcel in hand, or returns false if there is none. */
    boolean step() {
        if (parcel == null) {
            return false;
        }
        if (probing != null && probing.isBusy()) {
            probing.step();
        } else if (probing != null) {
            settle(probing);
        } else if (count > 0 || nextBatch(parcel)) {
            begin();
        } else {
            exchange.release(parcel);
            parcel = null;
        }
        return true;
    }

    private boolean nextBatch(Parcel from) {
        PageReader reader = readers.get(side);
        while ((count = reader.next(rows)) == 0 && nextPartition < site.partitions.size()) {
            partition = site.partitions.get(nextPartition);
            reader.only(from.pages[worker * site.partitions.size() + nextPartition++]);
        }
        return count > 0;
    }

    private void begin() {
        Half own = partition.half(side);
        Half other = partition.half(side.other());
        if (moving) {
            own.kept.append(rows, 0, count);
            site.addResidentRows(count);
            partition.renumbered();
            count = 0;
            return;
        }
        if ((!meetsAll() && !hasRoom(own)) || (other.probedRows() > 0 && !isReady(other, 0))) {
            return;
        }
        metRows = other.probedRows();
        if (metRows == 0) {
            settle(null);
            return;
        }
        own.layout.read(rows, count, site.batch(side));
        probing = matcher(other.side);
        probing.start(site.batch(side), other.table.index());
    }

    /** Tells whether the batch meets every row that the other side will ever have here. */
    private boolean meetsAll() {
        Half other = partition.half(side.other());
        return site.hasEnded(other.side) && other.probedRows() == other.rows();
    }

    /** Returns false if something had to be done first. Where nothing can be, the rows go into the memory kept free. */
    private boolean hasRoom(Half own) {
        boolean keeps = own.state() == Half.State.OPEN;
        long bytes = rows[count - 1] + own.layout.sizeOf(rows[count - 1]) - rows[0];
        boolean fits = site.holdsRows(own.tail(), bytes) && (!keeps || site.holdsResident(count));
        return (fits || !policy.relieve(partition, side)) && (!keeps || isReady(own, count));
    }

    private boolean isReady(Half half, int more) {
        if (half.table.isReadyFor(more)) {
            return true;
        }
        long capacity = half.table.nextCapacity(more);
        if (site.holds(half.table.extraBytes(capacity)) || !policy.relieve(partition, half.side)) {
            site.addChore(() -> half.table.rebuild(capacity));
        }
        return false;
    }

    private void settle(@Nullable Matcher matcher) {
        Half own = partition.half(side);
        boolean last = meetsAll();
        if (matcher != null && Geometry.isSpentByMatch(query, side.other())) {
            partition.half(side.other()).spentRows += matcher.newMarks();
        }
        int stored = own.layout.hasMark() ? settleMarked(matcher, last) : last ? 0 : count;
        site.scope.count(Counter.ROWS_DISCARDED, count - stored);
        count = 0;
        probing = null;
        if (stored > 0) {
            own.tail().append(rows, 0, stored);
            if (own.state() == Half.State.OPEN) {
                site.addResidentRows(stored);
                own.table.insert(rows, stored);
            }
            partition.arrived(side, metRows);
            policy.stored(partition, side);
        }
    }

    /** Marks the rows that matched, and emits those that are final and kept. Leaves the others to be stored. */
    private int settleMarked(@Nullable Matcher matcher, boolean last) {
        Keep keep = query.keep(side);
        boolean spends = Geometry.isSpentByMatch(query, side);
        int stored = 0;
        int emitted = 0;
        for (int i = 0; i < count; i++) {
            long row = rows[i];
            boolean matched = matcher != null && matcher.hasMatched(i);
            if (matched) {
                RowLayout.mark(row);
            }
            site.rows[emitted] = row;
            emitted += (matched ? keep == Keep.MATCHED : last && keep == Keep.UNMATCHED) ? 1 : 0;
            rows[stored] = row;
            stored += last || (matched && spends) ? 0 : 1;
        }
        if (emitted > 0) {
            site.results().emitStored(side, site.geometry.layout(side), site.rows, emitted);
        }
        return stored;
    }

    /** Once one side has ended, the other's rows in an open partition have met all that they ever will. */
    private void dismiss(Partition each, Side waiting) {
        if (each.isOpen()) {
            site.addChore(() -> Leftovers.emit(site, each.half(waiting)));
            site.addAction(() -> {
                each.half(waiting).close();
                each.renumbered();
            });
        }
    }

    private Matcher matcher(Side build) {
        Matcher matcher = matchers.get(build);
        if (matcher == null) {
            matcher = site.matcher(build, query.emitsPairs(), BuildSide.Use.SYMMETRIC);
            matchers.put(build, matcher);
        }
        return matcher;
    }
}
