/** What the simulated readers and tags share. It is not API. */
@NullMarked
package org.ccid4j.sim.internal;

import org.jspecify.annotations.NullMarked;
