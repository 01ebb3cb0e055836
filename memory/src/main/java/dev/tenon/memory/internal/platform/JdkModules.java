package dev.tenon.memory.internal.platform;

import java.util.Set;

/**
 * Changes the JDK's modules once they are needed, if the program has exported {@code jdk.internal.module} to Tenon. Flags that do
 * the same at the start would slow every start. Each change is for one named user, and never for the whole class path.
 */
public final class JdkModules {
    private static final String PACKAGE = "jdk.internal.module";
    private static final Module BASE = Object.class.getModule();
    private static final Module OWN = JdkModules.class.getModule();

    private JdkModules() {}

    static boolean isAllowed() {
        return BASE.isExported(PACKAGE, OWN);
    }

    static String flag() {
        return "--add-exports java.base/" + PACKAGE + "=" + flagTarget(OWN);
    }

    /** Returns what the JVM's flags call a module. */
    public static String flagTarget(Module module) {
        return module.isNamed() ? module.getName() : "ALL-UNNAMED";
    }

    /** Lets Tenon's modules use one of the JDK's. Unlike {@code --add-modules}, this prints no warning about incubator modules. */
    static void load(String name) throws ReflectiveOperationException {
        if (ModuleLayer.boot().findModule(name).isPresent()) {
            return;
        }
        Object loaded = modules().getMethod("loadModule", String.class).invoke(null, name);
        for (Module module : OWN.isNamed() ? OWN.getLayer().modules() : Set.<Module>of()) {
            if (module.getName().startsWith("dev.tenon.")) {
                modules().getMethod("addReads", Module.class, Module.class).invoke(null, module, loaded);
            }
        }
    }

    /** Opens a package of the base module to another module, and tells whether it is open. */
    public static boolean tryToOpen(String name, Module user) {
        return BASE.isOpen(name, user) || tryTo("addOpens", name, user);
    }

    static boolean tryToExport(String name, Module user) {
        return BASE.isExported(name, user) || tryTo("addExports", name, user);
    }

    private static boolean tryTo(String change, String name, Module user) {
        try {
            modules()
                    .getMethod(change, Module.class, String.class, Module.class)
                    .invoke(null, BASE, name, user);
            return true;
        } catch (ReflectiveOperationException notAllowed) {
            return false;
        }
    }

    private static Class<?> modules() throws ClassNotFoundException {
        return Class.forName(PACKAGE + ".Modules");
    }
}
