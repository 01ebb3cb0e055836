package dev.tenon.engine.internal.expr;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.text.Json;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Jazzer runs only with {@code JAZZER_FUZZ=1}, since its agent would slow all other tests. Damaged seeds always do. */
class JsonMembersFuzzTest {
    static Stream<byte[]> seeds() {
        return Stream.of(
                        "{\"a\":{\"b\":\"x\\u00e9\\ud83d\\ude00\\n\"}}",
                        " { \"c\" : [1, {\"a\":null}], \"\\u0061\" : { \"b\" : -1.5e3, \"b\" : [true] } }")
                .map(text -> text.getBytes(UTF_8));
    }

    /** Any bytes give a value no longer than they are, or null. As a JSON string, they come back whole. */
    @MethodSource("seeds")
    @FuzzTest(maxDuration = "2m")
    @EnabledIfEnvironmentVariable(named = "JAZZER_FUZZ", matches = "1")
    void followsAPathIntoAnyBytes(byte[] bytes) {
        byte[] found = member(bytes);
        assertThat(found == null ? 0 : found.length).isLessThanOrEqualTo(bytes.length);

        String text = new String(bytes, UTF_8);
        Json document =
                new Json().put("b", text).put("a", new Json().put("a", text).put("b", text));
        assertThat(member(document.toString().getBytes(UTF_8))).isEqualTo(text.getBytes(UTF_8));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void damagedSeedsPass(byte[] seed) {
        assertThat(member(seed)).isNotNull();
        Random random = new Random(seed.length);
        for (int copy = 0; copy < 200; copy++) {
            byte[] bytes = seed.clone();
            bytes[random.nextInt(bytes.length)] = seed[random.nextInt(seed.length)];
            followsAPathIntoAnyBytes(bytes);
        }
    }

    private static byte[] member(byte[] json) {
        try (MemoryContext memory = MemoryContext.standalone(1 << 24)) {
            Vector into = new Vector(PhysicalType.BYTES, 1);
            List<Vector> path = List.of(vectorOf(new byte[] {'a'}, memory), vectorOf(new byte[] {'b'}, memory));
            new JsonMembers(vectorOf(json, memory), path, into, memory).accept(1);
            return into.isNull(0) ? null : Raw.toArray(into.values()[0], into.lengths()[0]);
        }
    }

    /** Only a word is readable after the bytes, as after any value. */
    private static Vector vectorOf(byte[] bytes, MemoryContext memory) {
        Vector vector = new Vector(PhysicalType.BYTES, 1);
        vector.values()[0] =
                memory.allocate((long) bytes.length + Long.BYTES, "a value").address();
        vector.lengths()[0] = bytes.length;
        Raw.slice(vector.values()[0], bytes.length).copyFrom(MemorySegment.ofArray(bytes));
        return vector;
    }
}
