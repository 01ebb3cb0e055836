/**
 * What Tenon asks of the JVM and the operating system: C library calls, modules, SIMD, threads. It uses no other
 * package.
 */
@NullMarked
package dev.tenon.memory.internal.platform;

import org.jspecify.annotations.NullMarked;
