package dev.tenon.perf.internal.embedded;

import static java.util.Objects.requireNonNull;

import com.sun.management.ThreadMXBean;
import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.Lookup;
import dev.tenon.engine.PreparedTable;
import dev.tenon.memory.Batch;
import dev.tenon.memory.Column;
import dev.tenon.memory.Table;
import dev.tenon.memory.internal.text.Json;
import dev.tenon.perf.internal.measure.Answer;
import dev.tenon.perf.internal.measure.Contender;
import dev.tenon.perf.internal.measure.Figures;
import dev.tenon.perf.internal.measure.InterleavedRunner;
import dev.tenon.perf.internal.measure.PerfCommand;
import dev.tenon.perf.internal.measure.RunnerOptions;
import dev.tenon.perf.internal.measure.Timing;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code tenon-perf lookup}. */
@Command(
        name = "lookup",
        sortOptions = false,
        description =
                "Times lookups in a prepared table of 10 million rows beside a HashMap, on one thread, and weighs both.")
public final class LookupCommand extends PerfCommand {
    private static final int ROWS = 10_000_000;
    private static final int SOUGHT = 2_000_000;

    @Option(names = "--keys", split = ",", paramLabel = "N", description = "Keys in a call (default: 1,10,100).")
    List<Integer> keysPerCall = List.of(1, 10, 100);

    @Mixin
    RunnerOptions options = new RunnerOptions();

    @Override
    public void run() {
        options.validate(spec);
        RunnerOptions.require(spec, keysPerCall.stream().allMatch(keys -> keys >= 1), "--keys must be at least 1");
        SplittableRandom random = new SplittableRandom(1);
        long[] keys = random.longs(RunnerOptions.scaled(ROWS, options.scale)).toArray();
        long[] values = random.longs(keys.length).toArray();
        long[] sought = random.ints(RunnerOptions.scaled(SOUGHT, options.scale), 0, keys.length)
                .mapToLong(row -> keys[row])
                .toArray();

        Table table = Table.builder()
                .column("key", Column.ofLongs(keys))
                .column("value", Column.ofLongs(values))
                .build();
        long heapBefore = liveHeapBytes();
        Map<Long, Long> map = new HashMap<>();
        for (int row = 0; row < keys.length; row++) {
            map.put(keys[row], values[row]);
        }
        long mapBytes = liveHeapBytes() - heapBefore;

        try (JoinEngine engine = JoinEngine.builder().threads(options.threads).build();
                PreparedTable prepared = engine.prepare(table, "key")) {
            long tenonBytes = engine.memoryInUse() + Math.max(0, liveHeapBytes() - heapBefore - mapBytes);

            out().println(options.setting(""));
            out().println("memory, MiB: Tenon " + Figures.mebibytes(tenonBytes) + ", HashMap "
                    + Figures.mebibytes(mapBytes) + ", ratio "
                    + Figures.ratio((double) tenonBytes / (double) mapBytes));
            out().println("keys  Tenon, ns a key  HashMap  speed-up  garbage, bytes a call");
            List<Json> results = new ArrayList<>();
            for (int perCall : keysPerCall) {
                results.add(measure(prepared.lookup("value"), map, sought, perCall)
                        .put("tenon_bytes", tenonBytes)
                        .put("hashmap_bytes", mapBytes));
            }
            if (options.json) {
                results.forEach(out()::println);
            }
        } finally {
            // Freeing the input would hide what the prepared table takes of the heap.
            Reference.reachabilityFence(table);
        }
    }

    private Json measure(Lookup lookup, Map<Long, Long> map, long[] sought, int perCall) {
        Map<String, Timing> best = new InterleavedRunner(options.runs, 1, options.scale)
                .run(
                        List.of(
                                new Contender("Tenon", () -> inTenon(lookup, sought, perCall)),
                                new Contender("HashMap", () -> inMap(map, sought))),
                        inMap(map, sought));
        double tenon = requireNonNull(best.get("Tenon")).seconds();
        double peer = requireNonNull(best.get("HashMap")).seconds();

        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();
        inTenon(lookup, sought, perCall);
        long garbage = (threads.getCurrentThreadAllocatedBytes() - before) / Math.ceilDiv(sought.length, perCall);
        out().printf(
                        Locale.ROOT,
                        "%4d  %15.1f  %7.1f  %8s  %21d%n",
                        perCall,
                        tenon * 1e9 / sought.length,
                        peer * 1e9 / sought.length,
                        Figures.ratio(peer / tenon),
                        garbage);
        return new Json()
                .put("keys", perCall)
                .put("tenon_s", tenon)
                .put("hashmap_s", peer)
                .put("garbage_bytes", garbage);
    }

    private static Answer inTenon(Lookup lookup, long[] sought, int perCall) {
        long count = 0;
        long sum = 0;
        for (int from = 0; from < sought.length; from += perCall) {
            for (int key = from; key < Math.min(from + perCall, sought.length); key++) {
                lookup.add(sought[key]);
            }
            Batch found = lookup.find();
            for (int row = 0; row < found.size(); row++) {
                sum += found.getLong(0, row);
            }
            count += found.size();
        }
        return new Answer(count, sum);
    }

    /** One loop over all keys, in which the processor overlaps as many misses as it can. */
    private static Answer inMap(Map<Long, Long> map, long[] sought) {
        long count = 0;
        long sum = 0;
        for (long key : sought) {
            Long value = map.get(key);
            if (value != null) {
                sum += value;
                count++;
            }
        }
        return new Answer(count, sum);
    }

    private static long liveHeapBytes() {
        System.gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }
}
