package org.ccid4j.tag;

/** The product, as far as the reader lets it be known. Later versions may add constants. */
public enum TagType {
    CLASSIC_MINI("MIFARE Classic Mini"),
    CLASSIC_1K("MIFARE Classic 1K"),
    CLASSIC_4K("MIFARE Classic 4K"),
    PLUS_2K_SL1("MIFARE Plus 2K SL1"),
    PLUS_4K_SL1("MIFARE Plus 4K SL1"),
    PLUS_2K_SL2("MIFARE Plus 2K SL2"),
    PLUS_4K_SL2("MIFARE Plus 4K SL2"),
    ULTRALIGHT("MIFARE Ultralight"),
    ULTRALIGHT_C("MIFARE Ultralight C"),
    ULTRALIGHT_EV1("MIFARE Ultralight EV1"),
    NTAG203("NTAG203"),
    NTAG210("NTAG210"),
    NTAG212("NTAG212"),
    NTAG213("NTAG213"),
    NTAG215("NTAG215"),
    NTAG216("NTAG216"),
    NTAG_I2C("NTAG I2C"),
    /** A tag with pages whose version is not known here, or that the reader cannot ask for it. */
    TYPE_2("MIFARE Ultralight or NTAG"),
    /** Also the chips that share its ATS and commands, such as the NTAG 424 DNA. */
    DESFIRE("MIFARE DESFire"),
    ISO_14443_4A("ISO 14443-4 type A"),
    ISO_14443_4B("ISO 14443-4 type B"),
    FELICA("FeliCa"),
    TOPAZ("Topaz"),
    ISO_15693("ISO 15693"),
    SRIX("SRIX"),
    PICOPASS("PicoPass"),
    /** Only the UID and {@link Tag#card()} are of use. */
    OTHER("Other tag");

    private final String label;

    TagType(String label) {
        this.label = label;
    }

    /** Such as "MIFARE Classic 1K". */
    public String label() {
        return label;
    }
}
