package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.plan.Keep;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.hashing.internal.WordTable;
import dev.tenon.memory.internal.flow.Step;

/** One worker's part in joining pairs of partitions. It keeps one table, whose memory stays in its cache from pair to pair. */
final class PairJoiner {
    private enum State {
        CHOOSE,
        CLEAR,
        INSERT,
        PROBE
    }

    private final Run run;
    private final int worker;
    private final Partitions buildRows;
    private final PageReader buildReader;
    private final boolean keepsUnmatchedProbes;
    private final Room forStolen;
    private final long tableBytesPerRow;
    private final WordTable table;
    private final Inserter inserter;
    private final Matcher matcher;
    private final KeyedRows batch;
    private final long[] addresses;
    private boolean expectsDuplicates;
    private State state = State.CHOOSE;
    private int partition;
    private long piece;

    /** {@code forStolen} is the room that this worker has for the table of a stolen partition. */
    PairJoiner(Scope scope, int worker, BuildSide build, Partitions buildRows, RowLayout probeLayout, Room forStolen) {
        this.forStolen = forStolen;
        this.tableBytesPerRow = WordTable.mostBytesPerRow(scope.plan().table());
        this.run = scope.run();
        this.worker = worker;
        this.buildRows = buildRows;
        this.buildReader = run.reader(build.layout());
        this.keepsUnmatchedProbes = build.probeKeep() == Keep.UNMATCHED;
        this.table = SharedTable.create(run, scope.plan(), false);
        this.inserter = new Inserter(run, run.lookup());
        this.matcher = scope.results(worker).matcher(build);
        this.batch = run.keyedRows(probeLayout);
        this.addresses = run.longs();
        this.expectsDuplicates = scope.plan().expectsDuplicates();
    }

    /** Returns this worker's task for one round. */
    Phase.Task begin(Partitions probeRows, PartitionQueue queue) {
        PageReader probeReader = run.reader(probeRows.layout());
        return () -> {
            switch (state) {
                case CHOOSE -> {
                    return choose(queue, probeRows, probeReader);
                }
                case CLEAR -> clear();
                case INSERT -> insert(probeRows);
                case PROBE -> probe(probeReader);
            }
            return Step.WORKED;
        };
    }

    private Step choose(PartitionQueue queue, Partitions probeRows, PageReader probeReader) {
        partition = queue.take(worker);
        if (partition == PartitionQueue.NONE) {
            partition = queue.steal(worker, this::canHelpWith);
            if (partition == PartitionQueue.NONE) {
                return Step.DONE;
            }
            run.metrics().add(Counter.PARTITIONS_STOLEN, 1);
        }
        if (needsJoining(partition)) {
            table.allocate(buildRows.rows(partition), expectsDuplicates);
            probeReader.share(probeRows, partition);
            piece = 0;
            state = State.CLEAR;
        }
        return Step.WORKED;
    }

    private void clear() {
        if (!table.clear(piece++)) {
            buildReader.walk(buildRows, partition);
            state = State.INSERT;
        }
    }

    private void insert(Partitions probeRows) {
        if (!probeRows.hasUntaken(partition)) {
            // Another worker has finished the partition meanwhile.
            state = State.CHOOSE;
        } else if (!inserter.insertNext(buildReader, table)) {
            piece = 0;
            state = Inserter.seal(table, run.metrics()) ? State.PROBE : State.CLEAR;
            expectsDuplicates = table.isLinked();
        }
    }

    private void probe(PageReader reader) {
        if (matcher.isBusy()) {
            matcher.step();
            return;
        }
        if (reader.read(batch, addresses) == 0) {
            state = State.CHOOSE;
        } else {
            matcher.start(batch, table);
        }
    }

    private boolean needsJoining(int candidate) {
        return keepsUnmatchedProbes || buildRows.rows(candidate) > 0;
    }

    /** A thief builds a table of its own. */
    private boolean canHelpWith(int candidate) {
        return needsJoining(candidate) && forStolen.holds(buildRows.rows(candidate) * tableBytesPerRow);
    }
}
