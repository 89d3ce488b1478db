package org.ccid4j.acs;

/** An LED, by its colour. {@link AcsReader#leds()} tells which a model has. */
public enum Led {
    GREEN,
    BLUE,
    ORANGE,
    RED
}
