package dev.tenon.engine.internal.plan;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.JoinPlan;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.hashing.TableKind;
import dev.tenon.memory.MachineProfile;
import dev.tenon.memory.internal.Simd;
import dev.tenon.memory.internal.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * How a query runs.
 *
 * @param method how it joins in memory, or null if it starts by splitting its inputs into buckets, runs or fragments
 * @param probeSample keys of the probe side, if its rows are going to be stored
 * @param reasons why, in words; they are spelled out only when someone asks
 */
public record Plan(
        Query query,
        Side build,
        Algorithm algorithm,
        TableKind table,
        @Nullable Method method,
        boolean coPartitioned,
        Volume left,
        Volume right,
        boolean expectsDuplicates,
        Sample probeSample,
        Sizes sizes,
        MachineProfile machine,
        List<Supplier<String>> reasons)
        implements JoinPlan {

    public Volume volume(Side side) {
        return side.pick(left, right);
    }

    /** Returns this plan as it stands once its build side has turned out not to fit in memory. */
    public Plan overflowed() {
        if (method == null) {
            return this;
        }
        Algorithm ran = query.request().algorithm == Algorithm.AUTO ? Algorithm.HYBRID : algorithm;
        return changed(ran, null, "the build side outgrew the memory during the run, so the rest is spilled");
    }

    public Plan withDenseKeys() {
        return changed(
                algorithm, method, "the keys proved unique and close together, so a plain array replaced the table");
    }

    private Plan changed(Algorithm ran, @Nullable Method how, String reason) {
        List<Supplier<String>> more = new ArrayList<>(reasons);
        more.add(() -> reason);
        return new Plan(
                query,
                build,
                ran,
                table,
                how,
                coPartitioned,
                left,
                right,
                expectsDuplicates,
                probeSample,
                sizes,
                machine,
                more);
    }

    @Override
    public boolean buildsLeft() {
        return build == Side.LEFT;
    }

    @Override
    public int radixBits() {
        return method == null ? 0 : method.bits();
    }

    @Override
    public int passes() {
        return method == null ? 0 : method.passBits().size();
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
                + (passes() == 0
                        ? ""
                        : ", " + Words.count(1L << radixBits(), "partition") + " in " + Words.count(passes(), "pass")));
        lines.add("table      " + spelled(table) + ", " + Simd.describe());
        lines.add(
                "workers    " + workers() + ", with up to " + Words.bytes(sizes.roomBytes()) + " for rows and tables");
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
