package dev.tenon.arrow.internal.read;

import dev.tenon.arrow.internal.ArrowMemory;
import dev.tenon.io.internal.InputFile;
import dev.tenon.io.internal.Malformed;
import dev.tenon.io.internal.RowRange;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.table.TableReader;
import dev.tenon.memory.internal.vector.Chunk;
import java.io.Reader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * Reads some rows of a file with all workers. One that finds no rows loaded reads and decompresses the next batch, and any worker
 * takes rows from any loaded batch, a chunk at a time. So many small batches and a single large one both keep all busy. A reader
 * holds no rows between its calls, so one that pauses keeps no batch in memory.
 */
final class FileScan implements Scan {
    /** A batch that is loading or loaded. Guarded by the scan's lock. */
    private static final class Resident {
        final IpcBatch message;
        final long firstRow;
        final HeldBuffers buffers;

        /** The rows that no reader has taken, counted in the file. */
        final Deque<RowRange> waiting;

        @Nullable
        Batch batch;

        int users;

        Resident(IpcBatch message, long firstRow, List<RowRange> wanted, HeldBuffers buffers) {
            this.message = message;
            this.firstRow = firstRow;
            this.waiting = new ArrayDeque<>(wanted);
            this.buffers = buffers;
        }
    }

    /** How one reader gets its columns out of a batch. */
    private record Columns(EncodedColumns encoded, Projection projection, TableReader rows) {}

    private final InputFile file;
    private final Header header;
    private final ScanRequest request;
    private final List<RowRange> wanted;
    private final long expectedRows;
    private final int maxResident;
    private final ArrowMemory memory;
    private final MemoryContext dictionaries;
    private final IpcReader batches;
    private final Runnable release;
    private final LongAdder rowsRead = new LongAdder();

    // Guarded by this object's lock.
    private final List<Resident> resident = new ArrayList<>();
    private final List<Projection> projections = new ArrayList<>();
    private @Nullable EncodedColumns encoded;
    private long nextRow;
    private boolean ended;
    private boolean someoneWaits;

    /** Takes ascending ranges of rows. It runs {@code release} when it closes. */
    FileScan(
            InputFile file,
            IpcMessages messages,
            IpcSizes sizes,
            List<RowRange> wanted,
            ScanRequest request,
            Runnable release) {
        List<Integer> columns =
                request.columns().stream().filter(column -> column >= 0).toList();
        this.file = file;
        this.header = messages.schema().header();
        this.request = request;
        this.wanted = wanted;
        this.release = release;
        columns.forEach(header::requireReadable);
        this.expectedRows = Math.min(RowRange.rowsIn(wanted), sizes.rows());
        this.maxResident =
                Math.clamp(request.joinBytes() / 8 / Math.max(sizes.heldBytes(columns), 1), 1, request.workers());
        this.memory = new ArrowMemory(request.memory());
        this.dictionaries = request.memory().child();
        this.batches = new IpcReader(messages, columns, memory, request.warnings());
    }

    @Override
    public Reader reader(int worker) {
        return new BatchSharer();
    }

    @Override
    public synchronized double progress() {
        return ended && resident.isEmpty()
                ? 1
                : Math.min(1, rowsRead.doubleValue() / (double) Math.max(expectedRows, 1));
    }

    @Override
    public synchronized void close() {
        resident.forEach(held -> held.buffers.close());
        projections.forEach(Projection::close);
        CloseHelper.closeAll(batches, memory, dictionaries, release::run);
    }

    /** Which columns stay encoded depends on their dictionaries, which come with the first batch. */
    private synchronized Columns columnsOfReader(Batch batch) {
        encoded = encoded != null ? encoded : new EncodedColumns(header, request, batch, dictionaries);
        ScanRequest others = encoded.others();
        projections.add(new Projection(header, others.columns(), memory));
        return new Columns(
                encoded,
                projections.getLast(),
                new TableReader(projections.getLast().translate(others)));
    }

    /** Returns the next batch that has wanted rows, or null at the end. */
    private @Nullable Resident admit() {
        while (!wanted.isEmpty() && nextRow < wanted.getLast().to()) {
            IpcBatch message = batches.nextUnread();
            if (message == null) {
                break;
            }
            long firstRow = nextRow;
            nextRow += message.rows();
            List<RowRange> inside = RowRange.intersect(wanted, List.of(new RowRange(firstRow, nextRow)));
            if (!inside.isEmpty()) {
                resident.add(new Resident(message, firstRow, inside, new HeldBuffers(memory)));
                return resident.getLast();
            }
        }
        ended = true;
        return null;
    }

    /** Ends a reader's use of a batch, and takes back the rows that it did not get to. */
    private void leave(Resident held, Batch batch, RowRange unread) {
        boolean wakes;
        synchronized (this) {
            held.batch = batch;
            if (unread.from() < unread.to()) {
                held.waiting.addFirst(unread);
            }
            if (--held.users == 0 && held.waiting.isEmpty()) {
                resident.remove(held);
                held.buffers.close();
            }
            wakes = someoneWaits;
            someoneWaits = false;
        }
        if (wakes) {
            request.wake().run();
        }
    }

    private final class BatchSharer implements Reader {
        private final BodyLoader loader = new BodyLoader(IpcInput.of(file), memory);
        private final int groupPlace = request.columns().indexOf(ScanRequest.SAMPLE_GROUP);
        private @Nullable Columns columns;
        private long firstRow;

        @Override
        public Step read(Chunk into) {
            into.size = 0;
            try {
                return loadOrRead(into);
            } catch (Malformed problem) {
                // A change also explains whatever looked like damage.
                file.requireUnchanged();
                throw problem.in(file.name());
            }
        }

        @Override
        public String locate(int row) {
            return file.name() + ", row " + (firstRow + row + 1);
        }

        @Override
        public long morsel() {
            return firstRow;
        }

        private Step loadOrRead(Chunk into) {
            Resident held;
            Batch batch;
            RowRange taken = new RowRange(0, 0);
            synchronized (FileScan.this) {
                // Rows that a reader takes may come back, so in order only one reader has any at a time.
                held = resident.stream()
                        .limit(request.inOrder() ? 1 : Long.MAX_VALUE)
                        .filter(each ->
                                each.batch != null && !each.waiting.isEmpty() && !(request.inOrder() && each.users > 0))
                        .findFirst()
                        .orElse(null);
                if (held != null) {
                    taken = takeRows(held.waiting, into.capacity);
                } else if (!ended && resident.size() < maxResident) {
                    held = admit();
                }
                if (held == null) {
                    boolean waits =
                            !ended || resident.stream().anyMatch(each -> each.batch == null || request.inOrder());
                    someoneWaits |= waits;
                    return waits ? Step.BLOCKED : Step.DONE;
                }
                held.users++;
                batch = held.batch;
            }
            if (batch == null) {
                batch = batches.load(held.message, loader, held.buffers);
                file.requireUnchanged();
            } else {
                copy(batch, held.firstRow, taken, into);
            }
            leave(held, batch, new RowRange(taken.from() + into.size, taken.to(), taken.sampleGroup()));
            return Step.WORKED;
        }

        private static RowRange takeRows(Deque<RowRange> waiting, int count) {
            RowRange first = waiting.removeFirst();
            long to = Math.min(first.to(), first.from() + count);
            if (to < first.to()) {
                waiting.addFirst(new RowRange(to, first.to(), first.sampleGroup()));
            }
            return new RowRange(first.from(), to, first.sampleGroup());
        }

        private void copy(Batch batch, long batchStart, RowRange taken, Chunk into) {
            int from = (int) (taken.from() - batchStart);
            columns = columns != null ? columns : columnsOfReader(batch);
            Batch others = columns.encoded.others(batch);
            Chunk copied = columns.encoded.others(into);
            int to = columns.projection.endWithin(others, from, (int) (taken.to() - batchStart), request.bufferBytes());
            firstRow = taken.from();
            columns.rows.read(columns.projection.slice(others, from, to), 0, to - from, firstRow, copied);
            into.size = copied.size;
            columns.encoded.read(batch, from, into);
            if (groupPlace >= 0) {
                Arrays.fill(into.vectors[groupPlace].values(), 0, into.size, taken.sampleGroup());
            }
            rowsRead.add(into.size);
        }
    }
}
