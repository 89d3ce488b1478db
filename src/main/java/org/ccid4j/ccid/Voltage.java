package org.ccid4j.ccid;

/** The supply for a card: bPowerSelect. */
public enum Voltage {
    /** The reader chooses; where it cannot, the driver tries each voltage that it has. */
    AUTOMATIC(0, "automatic"),
    V5(1, "5 V"),
    V3(2, "3 V"),
    V1_8(3, "1.8 V");

    final int code;
    private final String label;

    Voltage(int code, String label) {
        this.code = code;
        this.label = label;
    }

    @Override
    public String toString() {
        return label;
    }
}
