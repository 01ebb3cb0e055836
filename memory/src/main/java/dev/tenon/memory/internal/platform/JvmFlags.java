package dev.tenon.memory.internal.platform;

import java.util.ArrayList;
import java.util.List;

/** What the JVM's flags allow. Tenon needs none of them. */
public final class JvmFlags {
    /** Whether libraries may use {@code sun.misc.Unsafe} without a warning. */
    public static final boolean ALLOWS_UNSAFE = "allow".equals(System.getProperty("sun.misc.unsafe.memory.access"));

    private JvmFlags() {}

    /** Returns the flags that this JVM lacks, each with what it would speed up. */
    public static List<String> missing() {
        List<String> missing = new ArrayList<>();
        if (!JdkModules.isAllowed()) {
            missing.add(
                    JdkModules.flag() + " for " + (Simd.lacksModule() ? "SIMD and " : "") + "quicker access to memory");
        }
        if (!ALLOWS_UNSAFE) {
            missing.add("--sun-misc-unsafe-memory-access=allow for XXH3 on long keys");
        }
        return missing;
    }
}
