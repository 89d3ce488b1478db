/** Whole programs that show how the library is used. */
package org.ccid4j.examples;
