package dev.tenon.engine.internal.plan;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.engine.internal.expr.Constants;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Operator;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.TextUse;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.expr.TypeRules;
import dev.tenon.engine.internal.expr.ValueRanges;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.operator.BoundScan;
import dev.tenon.engine.internal.operator.IndexPlan;
import dev.tenon.engine.internal.operator.JoinOptions;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.hashing.TableKind;
import dev.tenon.hashing.internal.KeyFormat;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.internal.scan.ScanFilter;
import dev.tenon.memory.internal.scan.Scannable;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Settles how a join's keys are encoded, which values travel with its rows, and how those rows are laid out. */
final class JoinPlanner {

    private final JoinNode node;
    private final Demand demand;
    private final Function<PlanNode, Scannable> subplans;
    private final JoinOptions options;
    private final Tuning tuning;
    private final long seed;

    JoinPlanner(
            JoinNode node, Demand demand, Function<PlanNode, Scannable> subplans, JoinOptions options, Tuning tuning) {
        this.options = options;
        this.tuning = tuning;
        this.seed = options.hashing()
                .seed()
                .orElseGet(() -> ThreadLocalRandom.current().nextLong());
        this.node = node;
        this.demand = demand;
        this.subplans = subplans;
    }

    /** A prepared table serves a join that has its keys in its form, and that leaves no marks on its rows. */
    static BoundJoin.@Nullable Prepared usablePreparedTable(JoinNode join) {
        return join.right() instanceof ScanNode(BoundJoin.Prepared prepared)
                        && join.options().algorithm() == Algorithm.AUTO
                        && join.options().hashing().table() == TableKind.AUTO
                        && !matchesNulls(join.keys())
                        && !join.semantics().positional()
                        && !join.semantics().tracksMatches(Side.RIGHT)
                        && prepared.builtFor().right().keys().equals(hashedKeys(join.keys(), Side.RIGHT))
                ? prepared
                : null;
    }

    /** Binds the scan of a pipeline that has no join. */
    static BoundScan scan(Scannable source, Demand demand, long expectedRows) {
        RowLayout layout = new RowLayout(List.of(), RowLayout.NO_COLUMN, false);
        List<TextUse> textUses = Stream.concat(
                        Stream.of(demand.filters(), demand.outputs()).flatMap(TextUse::within),
                        demand.textUses().stream())
                .distinct()
                .toList();
        BoundJoin.Input input = new BoundJoin.Input(
                Side.LEFT,
                source,
                demand.filters(),
                List.of(),
                demand.outputs(),
                layout,
                layout,
                textUses,
                wanted(source, demand.filters()),
                expectedRows);
        input.scannedColumns().forEach(source::requireReadable);
        return new BoundScan(input, demand.limit());
    }

    private static ScanFilter wanted(Scannable source, List<Expr> conditions) {
        ScanFilter wanted = new ScanFilter();
        if (source.skipsByRange()) {
            conditions.stream()
                    .flatMap(term -> term instanceof Expr.Foreign(List<Expr> operands, ColumnFilter filter)
                            ? filter.rangeOf(operands.getFirst())
                            : ValueRanges.of(term))
                    .forEach(wanted::add);
            wanted.add((Map<String, @Nullable String> constants) ->
                    conditions.stream().allMatch(term -> Constants.mayHold(term, source.schema(), constants)));
        }
        return wanted;
    }

    /** Returns the planner of a sorted index for this join. */
    IndexPlanner index(boolean keepsOrder) {
        return new IndexPlanner(
                node,
                keepsOrder,
                options.buildSide() != null ? options.buildSide() : tuning.buildSide(),
                this::formatOf);
    }

    BoundJoin bind(@Nullable IndexPlan index) {
        BoundJoin.Prepared prepared = index == null ? usablePreparedTable(node) : null;
        KeyFormat format = prepared != null ? prepared.builtFor().keyFormat() : formatOf(node.keys());
        List<Expr> checks = format.isExact() && node.keys().stream().noneMatch(JoinPlanner::isHashedRounded)
                ? List.of()
                : node.keys();
        List<Expr> later = Stream.of(
                        checks, index == null ? node.conditions() : index.checks(), demand.filters(), demand.outputs())
                .flatMap(List::stream)
                .toList();
        return new BoundJoin(
                node.semantics(),
                options,
                input(Side.LEFT, later, true, format, index),
                input(Side.RIGHT, later, prepared == null, format, index),
                format,
                node.keys(),
                checks,
                node.conditions(),
                demand.filters(),
                demand.outputs(),
                demand.limit(),
                seed,
                prepared,
                index,
                node.warnings());
    }

    private KeyFormat formatOf(List<Expr> keys) {
        return new KeyFormat(
                hashedKeys(keys, Side.LEFT).stream()
                        .map(key -> partOf(key.type()))
                        .toList(),
                matchesNulls(keys),
                options.hashing().function(),
                seed,
                tuning.hashMask());
    }

    /** With {@code parsesEarly}, text is parsed while it is read, where an error can still name its line. */
    private BoundJoin.Input input(
            Side side, List<Expr> later, boolean parsesEarly, KeyFormat format, @Nullable IndexPlan index) {
        PlanNode child = node.input(side);
        List<Expr> filters = List.of();
        if (child instanceof FilterNode filter) {
            child = filter.input();
            filters = filter.conditions().stream().map(term -> term.on(side)).toList();
        }
        Scannable source = child instanceof ScanNode scan ? scan.source() : subplans.apply(child);

        Set<Expr> needed = new LinkedHashSet<>();
        BoundJoin.collect(later, side, parsesEarly, needed);
        needed.addAll(index == null ? List.of() : index.carried(side));
        if (needed.contains(Expr.Input.rowNumber(side)) && !source.numbersRows()) {
            throw new InvalidJoinException("the rows of the " + side + " input (" + source.name()
                    + ") have no numbers; load it into a table first");
        }
        List<Expr> carried = List.copyOf(needed);
        List<Expr> keys = hashedKeys(node.keys(), side);
        RowLayout plain = new RowLayout(
                carried.stream()
                        .map(value -> new RowLayout.Slot(
                                value.type().physicalType(), node.input(side).mayHoldNull(value.on(Side.LEFT))))
                        .toList(),
                format.isIdentity() ? carried.indexOf(keys.getFirst()) : RowLayout.NO_COLUMN,
                false);
        List<TextUse> textUses = Stream.concat(
                        Stream.of(node.keys(), node.conditions(), filters, later)
                                .flatMap(TextUse::within),
                        demand.textUses().stream())
                .filter(use -> use.column().side() == side)
                .distinct()
                .toList();

        BoundJoin.Input input = new BoundJoin.Input(
                side,
                source,
                filters,
                keys,
                carried,
                node.semantics().tracksMatches(side) ? plain.withMark() : plain,
                plain,
                textUses,
                wanted(source, filters),
                node.input(side).expectedRows());
        input.scannedColumns().forEach(source::requireReadable);
        return input;
    }

    static List<Expr> hashedKeys(List<Expr> keys, Side side) {
        return keys.stream()
                .map(key -> TypeRules.hashable(
                        key.operands().get(side.pick(0, 1)), key.operands().get(side.pick(1, 0))))
                .toList();
    }

    static boolean matchesNulls(List<Expr> keys) {
        return keys.stream()
                .anyMatch(key -> key instanceof Expr.Call call
                        && call.operator() == Operator.NOT_DISTINCT
                        && call.operands().stream().allMatch(Expr::nullable));
    }

    /** An integer hashes as the double that it is compared with, and several may round to the same. */
    private static boolean isHashedRounded(Expr key) {
        return key.operands().getFirst().type().is(Type.Family.REAL)
                != key.operands().getLast().type().is(Type.Family.REAL);
    }

    static KeyFormat.Part partOf(Type type) {
        return switch (type.physicalType()) {
            case BYTES -> KeyFormat.Part.BYTES;
            case NUMBER, WIDE -> KeyFormat.Part.NUMBER;
            case WORD -> type.is(Type.Family.REAL) ? KeyFormat.Part.REAL : KeyFormat.Part.INTEGER;
        };
    }
}
