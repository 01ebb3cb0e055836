package dev.tenon.perf.internal.kernel;

import dev.tenon.memory.Table;
import java.util.List;

/** The two sides of a join. The key columns come first, under the same names on both. */
record Inputs(Table probe, Table build, List<String> keys) {}
