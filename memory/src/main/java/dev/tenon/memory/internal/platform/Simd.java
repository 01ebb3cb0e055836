package dev.tenon.memory.internal.platform;

import org.jspecify.annotations.Nullable;

/** Decides, once for the JVM, whether kernels use the Vector API or their scalar twins. */
public final class Simd {
    private static final String MODULE = "jdk.incubator.vector";
    private static final int NEEDED_BITS = 256;
    private static final String NO_MODULE = "the JVM has not loaded " + MODULE;
    private static final @Nullable String OBSTACLE = findObstacle();

    /** Classes that name the Vector API may be loaded only when this is true. */
    public static final boolean ENABLED = OBSTACLE == null;

    private Simd() {}

    public static String describe() {
        return ENABLED ? "SIMD" : "scalar (" + OBSTACLE + ")";
    }

    static boolean lacksModule() {
        return NO_MODULE.equals(OBSTACLE);
    }

    private static @Nullable String findObstacle() {
        if (!Boolean.parseBoolean(System.getProperty("tenon.simd", "true"))) {
            return "tenon.simd is false";
        }
        try {
            JdkModules.load(MODULE);
            Class<?> shape = Class.forName(MODULE + ".VectorShape");
            Object bits = shape.getMethod("vectorBitSize")
                    .invoke(shape.getMethod("preferredShape").invoke(null));
            return bits instanceof Integer width && width >= NEEDED_BITS ? null : "the CPU has no 256-bit vectors";
        } catch (ReflectiveOperationException | LinkageError unavailable) {
            return NO_MODULE;
        }
    }
}
