package org.ccid4j.acs;

/** What only some models, or some of their firmware, can do. Ask {@link AcsReader#supports}. */
public enum Capability {
    SERIAL_NUMBER("serial number"),
    /** Telling which LEDs are lit. */
    LED_STATE("command that reads the LEDs"),
    /** Choosing when the reader blinks and beeps by itself. */
    UI_BEHAVIOUR("default LED and buzzer behaviour"),
    LCD("LCD"),
    STORAGE("storage areas"),
    /** Commands for the PN532 chip. */
    PN532("PN532 chip"),
    KEYBOARD("keyboard output"),
    EMULATION("card emulation"),
    TRANSPARENT_SESSION("transparent sessions"),
    RF_POWER("RF power setting"),
    /** The reader's own commands for ISO 15693 tags. */
    ISO15693_COMMANDS("ISO 15693 commands");

    private final String description;

    Capability(String description) {
        this.description = description;
    }

    String description() {
        return description;
    }
}
