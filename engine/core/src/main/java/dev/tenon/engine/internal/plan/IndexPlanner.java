package dev.tenon.engine.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.Match;
import dev.tenon.engine.internal.context.MemoryPlan;
import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Operator;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.operator.AsOf;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.operator.IndexPlan;
import dev.tenon.engine.internal.operator.JoinSemantics;
import dev.tenon.engine.internal.operator.KeptOrder;
import dev.tenon.engine.internal.operator.KeyStatistics;
import dev.tenon.engine.internal.operator.PhysicalJoin;
import dev.tenon.engine.internal.rows.DataSize;
import dev.tenon.hashing.TableKind;
import dev.tenon.hashing.internal.KeyFormat;
import dev.tenon.memory.MachineProfile;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a join's conditions into the searches of a sorted index. */
public final class IndexPlanner {
    /** Each branch of an OR costs an index. */
    private static final int MAX_BRANCHES = 16;

    /** An inequality, and the conjunct that it makes needless, if any. */
    private record Found(
            IndexPlan.Inequality inequality, @Nullable Expr term) {}

    private final JoinNode join;
    private final JoinSemantics semantics;
    private final Side build;
    private final Function<List<Expr>, KeyFormat> formats;
    private final List<Expr> terms = new ArrayList<>();
    private final @Nullable AsOf asOf;
    private final List<IndexPlan.Search> searches;

    /** {@code formats} gives the format of some equalities' words. */
    IndexPlanner(
            JoinNode join, boolean keepsOrder, @Nullable Side askedBuild, Function<List<Expr>, KeyFormat> formats) {
        this.join = join;
        this.semantics = join.semantics();
        this.formats = formats;
        long leftRows = join.left().estimatedRows();
        long rightRows = join.right().estimatedRows();
        Side smaller = leftRows >= 0 && (leftRows < rightRows || rightRows < 0) ? Side.LEFT : Side.RIGHT;
        this.build = keepsOrder || semantics.keepsOneMatch() || !semantics.emitsPairs()
                ? Side.RIGHT
                : Objects.requireNonNullElse(askedBuild, smaller);

        join.conditions().stream().filter(term -> !AsOf.isOne(term)).forEach(terms::add);
        Expr.Foreign nearest = (Expr.Foreign)
                join.conditions().stream().filter(AsOf::isOne).findFirst().orElse(null);
        this.asOf = nearest == null ? null : (AsOf) nearest.function();
        this.searches = nearest == null ? searches() : asOfSearches((AsOf) nearest.function(), nearest.operands());
    }

    /** Returns how a join that has an index runs. */
    public static PhysicalJoin physical(BoundJoin join, MemoryPlan memoryPlan, MachineProfile machine) {
        IndexPlan index = requireNonNull(join.index());
        TableKind table = join.options().hashing().table();
        return new PhysicalJoin(
                join,
                index.build(),
                Algorithm.SORTED_INDEX,
                table == TableKind.AUTO ? TableKind.BUCKETED : table,
                null,
                false,
                DataSize.UNKNOWN,
                DataSize.UNKNOWN,
                false,
                KeyStatistics.NONE,
                memoryPlan,
                machine,
                List.of(() -> reason(join, index)));
    }

    /** Tells whether hashing the keys cannot do the join, or would compare every pair. One row is soon compared with all. */
    boolean isNeeded() {
        return semantics.keepsOneMatch()
                || (join.trueKeys().isEmpty() && join.inputs().stream().noneMatch(IndexPlanner::isOneRow));
    }

    /** Tells whether it finds fewer candidates than the keys alone do. */
    boolean narrowsKeys() {
        return searches.size() > 1 || searches.getFirst().start() != null;
    }

    /** Tells whether it gives each left row's matches together, in the right input's order. */
    boolean findsInOrder() {
        return semantics.keepsOneMatch() || !semantics.emitsPairs() || !narrowsKeys();
    }

    IndexPlan plan(@Nullable KeptOrder keptOrder) {
        boolean ordered = semantics.keepsOneMatch()
                || (keptOrder != null && semantics.emitsPairs())
                || (searches.size() > 1 && semantics.tracksMatches(build));
        List<Expr> nullableKeys = keptOrder == null || JoinPlanner.matchesNulls(join.keys())
                ? List.of()
                : JoinPlanner.hashedKeys(join.keys(), Side.LEFT).stream()
                        .filter(join.left()::mayHoldNull)
                        .map(IndexColumns::carried)
                        .toList();
        return new IndexPlan(
                build,
                searches,
                asOf,
                ordered ? new IndexPlan.Order(Expr.Input.position(build), semantics.match() != Match.LAST) : null,
                keptOrder,
                nullableKeys);
    }

    private List<IndexPlan.Search> asOfSearches(AsOf nearest, List<Expr> operands) {
        BySide<Expr> values = new BySide<>(operands.getFirst(), operands.getLast());
        BiFunction<Side, Boolean, IndexPlan.Search> search = (lesser, strict) ->
                new IndexPlan.Search(null, IndexColumns.inequality(values, lesser, strict, true), null, terms);
        return switch (nearest.direction()) {
            case BACKWARD -> List.of(search.apply(Side.RIGHT, nearest.strict()));
            case FORWARD -> List.of(search.apply(Side.LEFT, nearest.strict()));
            case NEAREST -> List.of(search.apply(Side.RIGHT, nearest.strict()), search.apply(Side.LEFT, true));
        };
    }

    /** An OR is split if each of its branches can be searched for. Equalities in all of them beat an inequality beside it. */
    private List<IndexPlan.Search> searches() {
        IndexPlan.Search whole = search(null, terms, List.of());
        for (Expr term : terms) {
            List<List<Expr>> branches = Predicates.branches(term);
            if (branches.size() > 1 && branches.size() <= MAX_BRANCHES) {
                List<IndexPlan.Search> split = IntStream.range(0, branches.size())
                        .mapToObj(branch -> searchOfBranch(term, branches, branch))
                        .toList();
                if (split.stream()
                        .allMatch(each -> each.words() != null || (each.start() != null && whole.start() == null))) {
                    return split;
                }
            }
        }
        return List.of(whole);
    }

    /** A pair that meets several branches is left to the first of them. */
    private IndexPlan.Search searchOfBranch(Expr or, List<List<Expr>> branches, int branch) {
        List<Expr> own = branches.get(branch).stream()
                .flatMap(term -> JoinNode.asKey(term).stream())
                .toList();
        List<Expr> keys = Stream.concat(join.trueKeys().stream(), own.stream()).toList();
        BySide<Expr> words = own.isEmpty()
                ? null
                : BySide.of(side -> IndexColumns.keyWord(JoinPlanner.hashedKeys(keys, side), formats.apply(keys)));

        List<Expr> conjuncts = new ArrayList<>(branches.get(branch));
        terms.stream().filter(term -> !term.equals(or)).forEach(conjuncts::add);
        List<Expr> more = new ArrayList<>(words == null ? List.of() : join.trueKeys());
        if (semantics.emitsPairs() && !semantics.keepsOneMatch()) {
            branches.subList(0, branch)
                    .forEach(earlier -> more.add(isNotTrue(Predicates.connect(Operator.AND, earlier))));
        }
        return search(words, conjuncts, more);
    }

    private IndexPlan.Search search(@Nullable BySide<Expr> words, List<Expr> conjuncts, List<Expr> moreChecks) {
        List<Found> found = new ArrayList<>();
        conjuncts.forEach(term -> inequality(term).ifPresent(inequality -> found.add(new Found(inequality, term))));
        Bands.impliedBy(conjuncts, build).forEach(inequality -> found.add(new Found(inequality, null)));

        List<Found> chosen = choose(found);
        List<Expr> checks = new ArrayList<>(conjuncts);
        chosen.forEach(each -> checks.remove(each.term));
        checks.addAll(moreChecks);
        return new IndexPlan.Search(
                words,
                chosen.isEmpty() ? null : chosen.getFirst().inequality,
                chosen.size() < 2 ? null : chosen.getLast().inequality,
                checks);
    }

    /** Returns the start and the end: at best two that enclose one value from both directions, and else any. */
    private List<Found> choose(List<Found> found) {
        List<Found> best = found.subList(0, Math.min(found.size(), 2));
        int bestScore = 0;
        for (Found start : found) {
            for (Found end : found) {
                boolean encloses = start.inequality.lesser() == build && end.inequality.lesser() != build;
                int score = !encloses ? 0 : readAlike(start.inequality, end.inequality) ? 2 : 1;
                if (score > bestScore) {
                    best = List.of(start, end);
                    bestScore = score;
                }
            }
        }
        return best;
    }

    private static boolean readAlike(IndexPlan.Inequality one, IndexPlan.Inequality other) {
        return Stream.of(Side.values())
                .anyMatch(side ->
                        one.values().get(side).columns().anyMatch(other.values().get(side)::contains));
    }

    private static Optional<IndexPlan.Inequality> inequality(Expr term) {
        Predicates.Ordering ordering = Predicates.asOrdering(term);
        BySide<Expr> values = ordering == null ? null : Predicates.bySide(ordering.lesser(), ordering.greater());
        return ordering == null || values == null
                ? Optional.empty()
                : Optional.of(IndexColumns.inequality(
                        values, ordering.lesser().reads(Side.LEFT) ? Side.LEFT : Side.RIGHT, ordering.strict(), false));
    }

    private static Expr isNotTrue(Expr condition) {
        Expr isTrue = new Expr.Call(
                Operator.NOT_DISTINCT, Type.BOOLEAN, List.of(condition, new Expr.Literal(Type.BOOLEAN, "true")));
        return new Expr.Call(Operator.NOT, Type.BOOLEAN, List.of(isTrue));
    }

    private static boolean isOneRow(PlanNode input) {
        return switch (input) {
            case AggregateNode aggregate -> aggregate.grouping().keys().isEmpty() || isOneRow(aggregate.input());
            case LimitNode limit -> limit.rows() <= 1 || isOneRow(limit.input());
            case ScanNode scan -> scan.source().isInMemory() && scan.estimatedRows() == 1;
            case JoinNode _ -> false;
            case FilterNode _, ProjectNode _, SortNode _ ->
                isOneRow(input.inputs().getFirst());
        };
    }

    private static String reason(BoundJoin join, IndexPlan index) {
        IndexPlan.Search first = index.searches().getFirst();
        String rows = "the " + index.build() + " rows";
        if (index.asOf() != null) {
            return "as-of join: " + rows + " of each key are sorted, and searched for the closest value";
        }
        if (index.searches().size() > 1) {
            return "each of the " + index.searches().size() + " branches of the OR has its own hash table on " + rows;
        }
        if (first.start() != null) {
            return "range join: " + rows + " of each key are sorted for "
                    + (first.end() == null ? "an inequality" : "two inequalities");
        }
        return join.comparesAllPairs()
                ? "nested loop: with no equality or inequality between the sides, every pair is compared"
                : rows + " of each key are kept together" + (index.order() == null ? "" : ", in their order");
    }
}
