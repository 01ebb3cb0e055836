/** JMH benchmarks of the inner loops. */
@NullMarked
package dev.tenon.perf.internal.micro;

import org.jspecify.annotations.NullMarked;
