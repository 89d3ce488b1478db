package org.ccid4j.dump;

import java.util.List;

/** What a tag tells about itself outside its memory. Each is held as the tag sends it, least significant byte first. */
enum Detail {
    UID("UID", 4, 10),
    ATQA("ATQA", 2, 2),
    SAK("SAK", 1, 1),
    ATS("ATS", 1, 255),
    VERSION("Version", 8, 8),
    TBO_0("TBO_0", 2, 2),
    TBO_1("TBO_1", 1, 1),
    SIGNATURE("Signature", 32, 56),
    COUNTER_0("Counter0", 3, 3),
    TEARING_0("Tearing0", 1, 1),
    COUNTER_1("Counter1", 3, 3),
    TEARING_1("Tearing1", 1, 1),
    COUNTER_2("Counter2", 3, 3),
    TEARING_2("Tearing2", 1, 1);

    static final List<Detail> COUNTERS = List.of(COUNTER_0, COUNTER_1, COUNTER_2);
    static final List<Detail> TEARING_FLAGS = List.of(TEARING_0, TEARING_1, TEARING_2);

    /** Its name in Proxmark JSON and in messages. */
    final String label;

    final int minLength;
    final int maxLength;

    Detail(String label, int minLength, int maxLength) {
        this.label = label;
        this.minLength = minLength;
        this.maxLength = maxLength;
    }
}
