package dev.tenon.memory.internal.platform;

import java.io.IOException;
import java.io.InputStream;
import org.agrona.UnsafeApi;
import org.jspecify.annotations.Nullable;

/**
 * Unchecked loads and stores through the JDK's internal {@code Unsafe}. Exporting that to Agrona would export it to the whole class
 * path, so Agrona's accessors are loaded once more, by a class loader that holds nothing else. Calls on a constant instance inline.
 */
public abstract class UnsafeAccess {
    private static final String INTERNAL = "jdk.internal.misc";

    protected UnsafeAccess() {}

    /** Returns null unless the JVM's flags allow it. */
    public static @Nullable UnsafeAccess find() {
        if (Object.class.getModule().isExported(INTERNAL, UnsafeApi.class.getModule())) {
            return new ThroughAgrona();
        }
        if (!JdkModules.isAllowed()) {
            return null;
        }
        try {
            PrivateLoader loader = new PrivateLoader();
            UnsafeAccess.class.getModule().addExports(UnsafeAccess.class.getPackageName(), loader.getUnnamedModule());
            if (!JdkModules.tryToExport(INTERNAL, loader.getUnnamedModule())) {
                return null;
            }
            loader.copy(UnsafeApi.class);
            return (UnsafeAccess)
                    loader.copy(ThroughAgrona.class).getConstructor().newInstance();
        } catch (IOException | ReflectiveOperationException | LinkageError unavailable) {
            return null;
        }
    }

    public abstract byte getByte(long address);

    public abstract void putByte(long address, byte value);

    public abstract int getInt(long address);

    public abstract void putInt(long address, int value);

    public abstract long getLong(long address);

    public abstract void putLong(long address, long value);

    /** Public, since its copy lies in another loader. */
    public static final class ThroughAgrona extends UnsafeAccess {
        public ThroughAgrona() {}

        @Override
        public byte getByte(long address) {
            return UnsafeApi.getByte(address);
        }

        @Override
        public void putByte(long address, byte value) {
            UnsafeApi.putByte(address, value);
        }

        @Override
        public int getInt(long address) {
            return UnsafeApi.getInt(address);
        }

        @Override
        public void putInt(long address, int value) {
            UnsafeApi.putInt(address, value);
        }

        @Override
        public long getLong(long address) {
            return UnsafeApi.getLong(address);
        }

        @Override
        public void putLong(long address, long value) {
            UnsafeApi.putLong(address, value);
        }
    }

    private static final class PrivateLoader extends ClassLoader {
        PrivateLoader() {
            super("tenon-unsafe", UnsafeAccess.class.getClassLoader());
        }

        Class<?> copy(Class<?> original) throws IOException {
            String file = original.getName().replace('.', '/') + ".class";
            try (InputStream code = original.getModule().getResourceAsStream(file)) {
                if (code == null) {
                    throw new IOException(file);
                }
                byte[] bytes = code.readAllBytes();
                return defineClass(original.getName(), bytes, 0, bytes.length);
            }
        }
    }
}
