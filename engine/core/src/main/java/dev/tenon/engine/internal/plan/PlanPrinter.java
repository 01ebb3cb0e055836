package dev.tenon.engine.internal.plan;

import dev.tenon.accelerator.internal.Accelerator;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.ExprText;
import dev.tenon.engine.internal.expr.Operator;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.operator.JoinSemantics;
import dev.tenon.engine.internal.operator.PhysicalJoin;
import dev.tenon.memory.internal.platform.JvmFlags;
import dev.tenon.memory.internal.platform.Simd;
import dev.tenon.memory.internal.text.Messages;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Spells a plan for people: a line for each node, above its inputs, and then how the topmost join runs and why. */
public final class PlanPrinter {
    private static final int MAX_LISTED_COLUMNS = 12;
    private static final String PROFILE_LINE = "%13s %13s %12s %10s %10s  %s";

    private final ExplainedPlan plan;

    private final StringJoiner lines = new StringJoiner("\n");

    PlanPrinter(ExplainedPlan plan) {
        this.plan = plan;
    }

    String print() {
        add(plan.tree(), 0, "", plan.join());
        if (plan.join() != null) {
            addDetails(plan.join());
        }
        if (plan.profile() != null) {
            lines.add("");
            lines.add(String.format(
                    Locale.ROOT, PROFILE_LINE, "expected", "rows", "time", "memory", "spilled", "operator"));
            add(plan.profile(), 0);
        }
        return lines.toString();
    }

    /** Spells a join for its profile. */
    public static String describe(PhysicalJoin physical) {
        BoundJoin join = physical.join();
        return describe(join.semantics(), join.keyComparisons(), join.conditions()) + " ("
                + spelled(physical.algorithm()) + ", building on the " + physical.build() + ")";
    }

    /** Spells a scan for its profile. */
    public static String describe(BoundJoin.Input input) {
        return "scan " + input.source().name()
                + (input.filters().isEmpty() ? "" : " where " + conjunction(input.filters(), PlanPrinter::plain));
    }

    private static String describe(JoinSemantics semantics, List<Expr> keys, List<Expr> conditions) {
        List<Expr> terms = Stream.concat(keys.stream().filter(key -> key.reads(Side.LEFT)), conditions.stream())
                .toList();
        return semantics + " join"
                + (terms.isEmpty()
                        ? " of all pairs"
                        : " on " + conjunction(terms, input -> input.side() + "." + plain(input)));
    }

    private void add(OperatorProfile profile, int depth) {
        lines.add(String.format(
                Locale.ROOT,
                PROFILE_LINE,
                profile.expectedRows() < 0 ? "" : String.format(Locale.ROOT, "%,d", profile.expectedRows()),
                String.format(Locale.ROOT, "%,d", profile.rows()),
                String.format(Locale.ROOT, "%,.1f ms", (double) profile.time().toNanos() / 1e6),
                profile.peakMemoryBytes() == 0 ? "" : Messages.bytes(profile.peakMemoryBytes()),
                profile.spillBytesWritten() == 0 ? "" : Messages.bytes(profile.spillBytesWritten()),
                "  ".repeat(depth) + profile.operator()));
        profile.inputs().forEach(input -> add(input, depth + 1));
    }

    private void addDetails(PhysicalJoin physical) {
        lines.add("");
        addDetail(
                "algorithm",
                spelled(plan.algorithm())
                        + (plan.passes() == 0
                                ? ""
                                : ", " + Messages.count(1L << plan.radixBits(), "partition") + " in "
                                        + Messages.count(plan.passes(), "pass")));
        physical.join().keyComparisons().stream()
                .filter(key -> key.reads(Side.LEFT))
                .forEach(key -> addDetail(
                        "key",
                        describeKey(
                                physical,
                                key.operands().getFirst(),
                                key.operands().getLast())));
        addDetail("hash table", spelled(plan.table()) + ", " + Simd.describe() + ", " + Accelerator.describe());
        addDetail(
                "workers",
                plan.workers() + ", with up to "
                        + Messages.bytes(physical.memoryPlan().operatorBytes()) + " for rows and tables");
        addDetail("machine", physical.machine().toString());
        JvmFlags.missing().forEach(flag -> addDetail("faster with", flag));
        for (int reason = 0; reason < physical.reasons().size(); reason++) {
            addDetail(
                    reason == 0 ? "because" : "", physical.reasons().get(reason).get());
        }
    }

    private void addDetail(String label, String text) {
        lines.add(String.format(Locale.ROOT, "%-12s%s", label, text));
    }

    private void add(PlanNode node, int depth, String role, @Nullable PhysicalJoin physical) {
        lines.add("  ".repeat(depth) + role + describe(node));
        if (!(node instanceof JoinNode join)) {
            node.inputs().forEach(input -> add(input, depth + 1, "", physical));
            return;
        }
        for (Side side : Side.values()) {
            String use = physical == null
                    ? ""
                    : (side == physical.build() ? ", build side, " : ", probe side, ")
                            + Messages.count(
                                    physical.join().input(side).carried().size(), "column") + " carried";
            add(join.input(side), depth + 1, side + use + ": ", null);
        }
    }

    private static String describe(PlanNode node) {
        return switch (node) {
            case ScanNode scan ->
                "scan " + scan.name() + ", "
                        + (scan.estimatedRows() < 0
                                ? "size unknown"
                                : "about " + Messages.count(scan.estimatedRows(), "row"));
            case FilterNode filter -> "filter " + conjunction(filter.conditions(), PlanPrinter::plain);
            case ProjectNode project -> "project " + listed(project.schema().names());
            case JoinNode join ->
                describe(join.semantics(), join.keys(), join.conditions())
                        + (join.expectedRows() < 0 ? "" : ", about " + Messages.count(join.expectedRows(), "row"));
            case AggregateNode aggregate ->
                describeGroups(
                        aggregate.schema().names(), aggregate.grouping().keys().size());
            case SortNode sort ->
                "sort by "
                        + sort.keys().stream()
                                .map(key -> ExprText.of(key.value(), PlanPrinter::plain)
                                        + (key.descending() ? " desc" : "")
                                        + (key.nullsFirst() ? " nulls first" : ""))
                                .collect(Collectors.joining(", "));
            case LimitNode limit -> "limit " + limit.rows() + (limit.offset() == 0 ? "" : " offset " + limit.offset());
        };
    }

    private static String describeGroups(List<String> names, int keys) {
        return (keys == names.size() ? "distinct" : "aggregate " + listed(names.subList(keys, names.size())))
                + (keys == 0 ? "" : " by " + listed(names.subList(0, keys)));
    }

    private static String describeKey(PhysicalJoin physical, Expr left, Expr right) {
        String type = left.type().is(Type.Family.INTEGER) && right.type().is(Type.Family.INTEGER)
                ? "64-bit integer"
                : left.type().isText() ? "text" : left.type().toString();
        return ExprText.of(left, PlanPrinter::plain) + " (" + type + ", "
                + (physical.join().keyChecks().isEmpty()
                        ? "compared directly"
                        : "hashed unless it is short, and compared on a hit")
                + ")";
    }

    private static String conjunction(List<Expr> terms, Function<Expr.Input, String> names) {
        return ExprText.of(
                terms.size() == 1 ? terms.getFirst() : new Expr.Call(Operator.AND, Type.BOOLEAN, terms), names);
    }

    private static String listed(List<String> names) {
        int shown = Math.min(names.size(), MAX_LISTED_COLUMNS);
        return names.isEmpty()
                ? "no column"
                : Messages.printable(String.join(", ", names.subList(0, shown)))
                        + (shown < names.size() ? " and " + (names.size() - shown) + " more" : "");
    }

    private static String plain(Expr.Input input) {
        return input.field().name();
    }

    private static String spelled(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
