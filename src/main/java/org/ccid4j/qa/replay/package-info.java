/** A back end that answers from a trace, so that a recording of a real reader becomes a test. */
@NullMarked
package org.ccid4j.qa.replay;

import org.jspecify.annotations.NullMarked;
