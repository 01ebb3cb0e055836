package dev.tenon.engine.internal.plan;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.JoinPlan;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.hashing.TableKind;
import dev.tenon.memory.MachineProfile;
import dev.tenon.memory.internal.Simd;
import dev.tenon.memory.internal.Words;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.Supplier;

/**
 * How a query runs.
 *
 * @param passBits the radix bits of each partitioning pass; none for a shared table
 * @param reasons why, in words; they are spelled out only when someone asks
 */
public record Plan(
        Query query,
        Side build,
        Algorithm algorithm,
        TableKind table,
        List<Integer> passBits,
        boolean expectsDuplicates,
        Sizes sizes,
        MachineProfile machine,
        List<Supplier<String>> reasons)
        implements JoinPlan {

    @Override
    public boolean buildsLeft() {
        return build == Side.LEFT;
    }

    @Override
    public int radixBits() {
        return passBits.stream().mapToInt(Integer::intValue).sum();
    }

    @Override
    public int passes() {
        return passBits.size();
    }

    @Override
    public int workers() {
        return sizes.workers();
    }

    @Override
    public String toString() {
        StringJoiner lines = new StringJoiner("\n");
        lines.add("join       " + spelled(query.request().type) + ", on " + keys());
        lines.add("build      " + input(build));
        lines.add("probe      " + input(build.other()));
        lines.add("algorithm  " + spelled(algorithm)
                + (passBits.isEmpty()
                        ? ""
                        : ", " + Words.count(1L << radixBits(), "partition") + " in " + Words.count(passes(), "pass")));
        lines.add("table      " + spelled(table) + ", " + Simd.describe());
        lines.add("workers    " + workers());
        lines.add("machine    " + machine);
        String label = "because    ";
        for (Supplier<String> reason : reasons) {
            lines.add(label + reason.get());
            label = " ".repeat(label.length());
        }
        return lines.toString();
    }

    private String keys() {
        return Words.count(query.left().keys().size(), "key")
                + (query.keyChecks().isEmpty()
                        ? " that is its own word"
                        : ", hashed where too long and checked on a hit");
    }

    private String input(Side side) {
        Query.Input input = query.input(side);
        long rows = input.source().estimatedRows();
        return side + " (" + input.source().name() + "), "
                + (rows < 0 ? "size unknown" : "about " + Words.count(rows, "row")) + ", "
                + Words.count(input.carried().size(), "column") + " carried"
                + (input.filters().isEmpty()
                        ? ""
                        : ", " + Words.count(input.filters().size(), "filter") + " while reading");
    }

    private static String spelled(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
