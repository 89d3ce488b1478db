/** A bench for reader firmware: scripts, conformance checks and round-trip times, with reports that a CI can read. */
@NullMarked
package org.ccid4j.qa;

import org.jspecify.annotations.NullMarked;
