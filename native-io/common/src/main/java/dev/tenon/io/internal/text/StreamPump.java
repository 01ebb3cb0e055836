package dev.tenon.io.internal.text;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.tenon.io.internal.IoFailures;
import dev.tenon.memory.DataException;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.platform.EngineThreads;
import dev.tenon.memory.internal.scan.ScanRequest;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * Reads a stream into a ring on a daemon thread, so that no worker waits for it. The ring is on the heap: a read that
 * returns after the scan has closed writes to nothing that was freed.
 */
public final class StreamPump implements AutoCloseable {
    private final InputStream input;
    private final String name;
    private final Runnable wake;
    private final EngineThreads threads;
    private final byte[] ring;

    // Guarded by this object's lock. Outside it, the thread writes only to the part of the ring that is free.
    private long received;
    private long taken;
    private boolean wanted;
    private boolean ended;
    private boolean closed;
    private @Nullable RuntimeException failure;

    public StreamPump(InputStream input, String name, int ringBytes, ScanRequest request) {
        this.input = input;
        this.name = name;
        this.wake = request.wake();
        this.threads = request.threads();
        this.ring = new byte[ringBytes];
    }

    public void start() {
        threads.start("tenon-text-receiver", this::run);
    }

    /** Moves up to a ring of bytes. Returns their number, {@link Lookahead#END}, or 0 with the promise of a wake. */
    public synchronized int take(long address) {
        if (received == taken) {
            if (failure != null) {
                throw failure;
            }
            wanted = true;
            return ended ? Lookahead.END : 0;
        }
        int from = (int) (taken % ring.length);
        int count = (int) Math.min(received - taken, ring.length - from);
        MemorySegment.copy(ring, from, Raw.covering(address, count), JAVA_BYTE, address, count);
        taken += count;
        notifyAll();
        return count;
    }

    /** Does not wait for the thread, which ends when its read returns. */
    @Override
    public synchronized void close() {
        closed = true;
        notifyAll();
    }

    private void run() {
        try {
            for (int free = awaitSpace(); free > 0; free = awaitSpace()) {
                report(input.read(ring, (int) (received % ring.length), free), null);
            }
        } catch (IOException | InterruptedException | RuntimeException | Error failed) {
            report(
                    Lookahead.END,
                    failed instanceof DataException worded ? worded : IoFailures.readFailed(name, failed));
        }
    }

    /** Returns the free bytes before the ring wraps, or 0 when there is no more to do. */
    private synchronized int awaitSpace() throws InterruptedException {
        while (received - taken == ring.length && !closed) {
            wait();
        }
        return closed || ended ? 0 : (int) (ring.length - Math.max(received - taken, received % ring.length));
    }

    private void report(int count, @Nullable RuntimeException cause) {
        boolean waking;
        synchronized (this) {
            ended = count < 0;
            failure = cause;
            received += Math.max(count, 0);
            waking = wanted && !closed;
            wanted = false;
        }
        if (waking) {
            wake.run();
        }
    }
}
