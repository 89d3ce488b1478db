/**
 * Simulated readers and cards, at the level of USB transfers: in process through {@link org.ccid4j.sim.Simulator}, or
 * over USB/IP. This is the device side, and it shares no protocol code with the driver, so that each checks the other.
 */
@NullMarked
package org.ccid4j.sim;

import org.jspecify.annotations.NullMarked;
