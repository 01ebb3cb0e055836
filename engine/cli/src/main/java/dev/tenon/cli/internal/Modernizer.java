package dev.tenon.cli.internal;

import java.io.IOException;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassFileVersion;
import java.lang.classfile.ClassHierarchyResolver;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeTransform;
import java.net.URISyntaxException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import picocli.CommandLine;

/**
 * Copies picocli's classes into a jar in a newer class format, for the launcher. They are compiled for Java 5, and the
 * JVM's ahead-of-time cache takes neither so old a class nor any class that implements one.
 */
final class Modernizer {
    private Modernizer() {}

    static void main(String[] arguments) throws IOException, URISyntaxException {
        Path library = Path.of(CommandLine.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI());
        ClassFile format = ClassFile.of(ClassFile.ClassHierarchyResolverOption.of(
                ClassHierarchyResolver.ofClassLoading(CommandLine.class.getClassLoader())));
        // Writing a method's code anew gives it the stack maps that the newer format requires.
        ClassTransform modernize = ClassTransform.transformingMethodBodies(CodeTransform.ACCEPT_ALL)
                .andThen((type, part) -> type.with(
                        part instanceof ClassFileVersion ? ClassFileVersion.of(ClassFile.JAVA_8_VERSION, 0) : part));
        try (FileSystem jar = FileSystems.newFileSystem(Files.copy(library, Path.of(arguments[0])));
                Stream<Path> files = Files.list(jar.getPath(CommandLine.class.getPackageName()))) {
            for (Path file :
                    files.filter(name -> name.toString().endsWith(".class")).toList()) {
                Files.write(file, format.transformClass(format.parse(file), modernize));
            }
        }
    }
}
