/** USB CCID 1.1 as values, with no I/O: the class descriptor, commands, replies and notifications. */
@NullMarked
package org.ccid4j.ccid;

import org.jspecify.annotations.NullMarked;
