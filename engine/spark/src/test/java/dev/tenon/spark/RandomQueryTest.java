package dev.tenon.spark;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Seeded random joins against Spark's own. {@code -Dtenon.seed=N} draws others. */
class RandomQueryTest extends WithSpark {
    private static final long SEED = Long.getLong("tenon.seed", 1);
    private static final List<String> TYPES = List.of("inner", "left", "right", "full", "left semi", "left anti");

    /** Each makes a value of the small integer n. */
    private static final List<String> VALUES = List.of(
            "n",
            "int(n - 9)",
            "tinyint(n - 9)",
            "n % 2 = 0",
            "float(n / 3)",
            "case n when 0 then -0.0d when 1 then 0.0d when 2 then double('nan') else n / 7 end",
            "cast(n / 4 as decimal(9, 2))",
            "cast(n - 9 as decimal(30, 0)) * 100000000000000000000bd",
            "string(n)",
            "repeat('é', int(n))",
            "binary(repeat('x', int(n)))",
            "date_add('1969-12-25', int(n))",
            "timestamp_seconds(n)",
            "array(n, null)",
            "named_struct('a', n, 'b', string(n))");

    private static final List<String> CONDITIONS = List.of(
            "true",
            "true",
            "l.id < r.id",
            "(l.id + r.id) % 3 <> 0",
            "l.id % 2 = 0",
            "r.id % 3 = 0 and l.id % 5 > 0",
            "string(l.p) < string(r.p)",
            "l.p is null or upper(string(r.id)) like '%1%'");

    static IntStream cases() {
        return IntStream.range(0, 72);
    }

    @ParameterizedTest
    @MethodSource("cases")
    void givesSparksRows(int number) {
        SplittableRandom random = new SplittableRandom(SEED * 1000 + number);
        String key = VALUES.get(number % VALUES.size());
        for (String name : List.of("l", "r")) {
            spark.range(0, 100 + random.nextInt(300), 1, 2)
                    .selectExpr(
                            "id", "if(id %% 11 = 3, null, pmod(xxhash64(id, %d), 40)) n".formatted(random.nextInt(99)))
                    .selectExpr(
                            "id",
                            key + " k",
                            "nullif(id % 4, 3) j",
                            pick(random, VALUES) + " p",
                            "map(id, make_interval(0, 1, 0, int(id))) m")
                    .createOrReplaceTempView(name);
        }
        spark.conf().set(BROADCAST_BYTES, number / TYPES.size() % 2 == 0 ? "-1" : "10m");
        spark.conf().set(ADAPTIVE, random.nextInt(3) > 0);
        compareOnTenon("select %s from l %s join r on l.k %s r.k and %s and (%s)"
                .formatted(
                        pick(random, List.of("*", "*", "l.id", "count(*)")),
                        TYPES.get(number % TYPES.size()),
                        pick(random, List.of("=", "=", "<=>")),
                        pick(random, List.of("true", "l.j = r.j", "l.j + 1 <=> int(r.j)")),
                        pick(random, CONDITIONS)));
    }

    private static String pick(SplittableRandom random, List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
