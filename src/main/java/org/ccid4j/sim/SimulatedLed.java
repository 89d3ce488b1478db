package org.ccid4j.sim;

/** The colours of the simulated readers' LEDs. */
public enum SimulatedLed {
    RED,
    GREEN,
    BLUE,
    ORANGE
}
