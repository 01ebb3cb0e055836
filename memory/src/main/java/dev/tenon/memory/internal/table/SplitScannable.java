package dev.tenon.memory.internal.table;

import dev.tenon.memory.Schema;
import dev.tenon.memory.SplitSource;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Scannable;

/** A program's {@link SplitSource}, as the engine sees it. */
public final class SplitScannable implements Scannable {
    private final SplitSource source;
    private final Schema schema;
    private final String name;

    public SplitScannable(SplitSource source) {
        this(source, "a source of splits");
    }

    public SplitScannable(SplitSource source, String name) {
        this.source = source;
        this.schema = source.schema();
        this.name = name;
    }

    @Override
    public Schema schema() {
        return schema;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public long estimatedRows() {
        return Math.max(source.estimatedRows(), -1);
    }

    @Override
    public boolean skipsByRange() {
        return true;
    }

    @Override
    public Scan open(ScanRequest request) {
        return new SplitScan(source, this, request);
    }
}
