package dev.tenon.engine.internal.plan;

import dev.tenon.engine.internal.expr.DeferredErrors;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Operator;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.operator.JoinSemantics;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Takes a tree of joins, filters and projections apart into a {@link JoinGraph}, and gives each condition the earliest
 * place that it can have there. A full join, and the right side of a left, semi, anti or mark join, stay whole.
 */
final class JoinGraphBuilder {
    final JoinGraph graph = new JoinGraph();
    /** The joins that have been taken apart. */
    final List<JoinNode> joins = new ArrayList<>();

    private final Predicate<JoinNode> isMovable;
    private final List<Expr> conditions = new ArrayList<>();
    private final Function<Expr.Input, Expr> columns;

    JoinGraphBuilder(PlanNode root, Predicate<JoinNode> isMovable) {
        this.isMovable = isMovable;
        this.columns = flatten(root);
    }

    /** Returns a value over the root's rows as one over the graph's columns. */
    Expr translate(Expr value) {
        return graph.current(value.substitute(columns));
    }

    /** Places the conditions, and returns the graph that gives these values over the root's rows. */
    JoinGraph build(List<Expr> outputs) {
        outputs.forEach(output -> graph.outputs.add(translate(output)));
        boolean simplified;
        do {
            simplified = makeInner();
        } while (simplified);
        conditions.forEach(this::place);
        graph.relations(graph.all()).filter(Relation::isDependent).forEach(this::placeConditionsOf);
        graph.classes.forEach(this::spreadFilters);
        return graph;
    }

    private Function<Expr.Input, Expr> flatten(PlanNode node) {
        if (!isTakenApart(node)) {
            return peel(node, false, _ -> {});
        }
        if (node instanceof JoinNode join) {
            return flatten(join);
        }
        Function<Expr.Input, Expr> below = flatten(node.inputs().getFirst());
        if (node instanceof ProjectNode project) {
            return column -> project.inline(column).substitute(below);
        }
        ((FilterNode) node)
                .conditions()
                .forEach(term -> conditions.addAll(Predicates.factored(term.substitute(below))));
        return below;
    }

    private boolean isTakenApart(PlanNode node) {
        return node instanceof JoinNode join
                ? isMovable.test(join) && joins.size() < JoinGraph.MAX_RELATIONS - 1
                : (node instanceof FilterNode || node instanceof ProjectNode)
                        && isTakenApart(node.inputs().getFirst());
    }

    private Function<Expr.Input, Expr> flatten(JoinNode join) {
        joins.add(join);
        JoinSemantics type = join.semantics();
        Side outer = type.equals(JoinSemantics.RIGHT) ? Side.RIGHT : Side.LEFT;
        Function<Expr.Input, Expr> outerColumns = flatten(join.input(outer));
        List<Relation> dependent = new ArrayList<>();
        Function<Expr.Input, Expr> innerColumns = type.equals(JoinSemantics.INNER)
                ? flatten(join.right())
                : peel(join.input(outer.other()), join.semantics().emitsPairs(), dependent::add);
        Optional<Expr> mark = dependent.stream()
                .filter(_ -> join.semantics().marks())
                .findFirst()
                .map(graph::addMark);
        Function<Expr.Input, Expr> both = column -> column.equals(JoinSemantics.MARK)
                ? mark.orElseThrow()
                : (column.side() == outer ? outerColumns : innerColumns).apply((Expr.Input) column.on(Side.LEFT));
        List<Expr> terms = Stream.concat(join.keys().stream(), join.conditions().stream())
                .flatMap(term -> Predicates.factored(term.substitute(both)).stream())
                .toList();
        if (type.equals(JoinSemantics.INNER)) {
            conditions.addAll(terms);
        } else {
            dependent.getFirst().semantics = type.equals(JoinSemantics.RIGHT) ? JoinSemantics.LEFT : join.semantics();
            dependent.getFirst().conditions.addAll(terms);
        }
        return both;
    }

    /** Adds one relation, without the filters and projections at its top. A value that is padded has to be computed first. */
    private Function<Expr.Input, Expr> peel(PlanNode node, boolean padded, Consumer<Relation> added) {
        Deque<PlanNode> steps = new ArrayDeque<>();
        PlanNode plan = node;
        while (plan instanceof FilterNode
                || (plan instanceof ProjectNode project
                        && project.input().hasOwnColumns()
                        && (!padded || project.values().stream().allMatch(Expr.Input.class::isInstance)))) {
            steps.push(plan);
            plan = plan.inputs().getFirst();
        }
        Relation relation = graph.add(plan, padded);
        added.accept(relation);
        Function<Expr.Input, Expr> own = column -> relation.columns.get(column.column());
        for (PlanNode step : steps) {
            Function<Expr.Input, Expr> below = own;
            if (step instanceof ProjectNode project) {
                own = column -> project.inline(column).substitute(below);
            } else {
                ((FilterNode) step).conditions().forEach(term -> relation.addFilter(term.substitute(below)));
            }
        }
        return own;
    }

    /** Turns a left join whose padded rows a condition would drop into an inner one, if there is one. */
    private boolean makeInner() {
        Optional<Relation> found = graph.relations(graph.all())
                .filter(relation -> relation.isJoinedAs(JoinSemantics.LEFT)
                        && conditions.stream()
                                .anyMatch(term -> Predicates.rejectsNulls(term, relation.columns::contains)))
                .findFirst();
        found.ifPresent(relation -> {
            conditions.addAll(0, relation.conditions);
            relation.conditions.clear();
            relation.semantics = null;
        });
        return found.isPresent();
    }

    private void place(Expr term) {
        long set = graph.setOf(term);
        boolean isOnOne = Long.bitCount(set) == 1 && !graph.ownerOf(term).isDependent();
        if (Long.bitCount(set) == 2
                && isKey(term)
                && term.operands().stream().noneMatch(key -> graph.ownerOf(key).isDependent())) {
            graph.equate(term.operands().getFirst(), term.operands().getLast());
        } else if (term.canFail()
                && !(Long.bitCount(set) > 1 && isRange(term))
                && !(Predicates.isEquality(term)
                        && term.operands().stream()
                                .allMatch(key -> graph.setOf(key) != set && graph.setOf(key) != 0))) {
            boolean testsEarly = isOnOne && !DeferredErrors.isLateCheck(term);
            if (testsEarly) {
                graph.ownerOf(term).addFilter(DeferredErrors.earlyTest(term));
            }
            graph.lastPredicates.add(testsEarly ? DeferredErrors.lateCheck(term) : term);
        } else if (set == 0 || isOnOne) {
            (set == 0 ? graph.relation(0) : graph.ownerOf(term)).addFilter(term);
        } else {
            graph.predicates.add(term);
            JoinGraph.placesIn(set)
                    .filter(place -> !graph.relation(place).isDependent())
                    .forEach(place -> Predicates.weakened(term, part -> graph.setOf(part) == 1L << place)
                            .ifPresent(graph.relation(place)::addFilter));
        }
    }

    private void placeConditionsOf(Relation dependent) {
        long own = graph.setOf(dependent);
        for (Expr term : List.copyOf(dependent.conditions)) {
            if (graph.setOf(term) == own && !term.canFail()) {
                dependent.conditions.remove(term);
                dependent.addFilter(term);
            } else if (isKey(term) && Long.bitCount(graph.setOf(term) & ~own) == 1 && (graph.setOf(term) & own) != 0) {
                List<Expr> keys = graph.setOf(term.operands().getLast()) == own
                        ? term.operands()
                        : term.operands().reversed();
                if (!graph.ownerOf(keys.getFirst()).isDependent()) {
                    graph.classOf(keys.getFirst()).dependentKeys.add(keys.getLast());
                }
            }
        }
    }

    /** Gives a filter on one member to the others, and has members of one relation compared there. */
    private void spreadFilters(KeyClass keys) {
        for (Expr member : keys.members) {
            Relation owner = graph.ownerOf(member);
            Expr first = graph.memberIn(keys, graph.setOf(member)).orElseThrow();
            if (!first.equals(member)) {
                owner.addFilter(new Expr.Call(Operator.EQUAL, Type.BOOLEAN, List.of(first, member)));
            }
            for (Expr filter : List.copyOf(owner.filters)) {
                if (!filter.canFail()
                        && !(filter instanceof Expr.Foreign)
                        && graph.setOf(filter) != 0
                        && filter.columns().allMatch(member::equals)) {
                    keys.values()
                            .filter(other ->
                                    other instanceof Expr.Input && other.type().equals(member.type()))
                            .forEach(other -> graph.ownerOf(other).addFilter(filter.substitute(_ -> other)));
                }
            }
        }
    }

    /** Such a condition has to be there when its relations are joined, or all their pairs would be made first. */
    private static boolean isRange(Expr term) {
        return Predicates.branches(term).stream()
                        .allMatch(branch -> branch.stream()
                                .anyMatch(part -> Predicates.asOrdering(part) != null || Predicates.isEquality(part)))
                && !Predicates.isEquality(term);
    }

    /** Equal doubles may differ in their sign, and an integer may round to one. */
    private boolean isKey(Expr term) {
        return Predicates.isEquality(term)
                && term.operands().stream()
                        .allMatch(key -> Long.bitCount(graph.setOf(key)) == 1
                                && !key.type().is(Type.Family.REAL));
    }
}
