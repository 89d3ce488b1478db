/** The benchmarks that src/bench/run starts. They are in no jar. */
package org.ccid4j.bench;
