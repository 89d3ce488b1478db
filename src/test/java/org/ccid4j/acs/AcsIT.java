package org.ccid4j.acs;

import static org.junit.jupiter.api.Assertions.assertTrue;

import org.ccid4j.testing.Lab;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The commands of each model, through usb4java and a real kernel. {@link AcsLab} sends them. */
class AcsIT {
    private static Lab lab;

    @BeforeAll
    static void run() throws Exception {
        lab = Lab.run("acs", Lab.Card.NONE, """
                sim_serve models run_java org.ccid4j.acs.AcsLab
                for bus_id in 1-1 1-2 1-3; do
                  wait_until usbip --tcp-port "${sim_port[models]}" attach -r 127.0.0.1 -b $bus_id
                done
                configured() { (($(grep -lx 0b /sys/bus/usb/devices/*:1.0/bInterfaceClass | wc -l) == 3)); }
                wait_until configured
                sim_send models go
                wait_for_line models finished
                """);
    }

    @Test
    void acr122u() {
        assertShared("Acr122u", "ACR122U207");
        assertSeen(
                "Acr122u",
                "pattern: [GREEN, RED]",
                "options: [TYPE_A, TYPE_B, TOPAZ, FELICA_212, FELICA_424, AUTO_ATS, AUTO_POLLING]",
                "chip: D50332010407",
                "targets: []");
    }

    @Test
    void acr1222l() {
        assertShared("Acr1222l", "ACR1222L-U V313.1");
        assertSeen(
                "Acr1222l",
                "serial: SIM1222L00000001",
                "signals: [POLLING_LED, BLINK_ON_ACCESS]",
                "chip: D50332010407",
                "picture: true",
                "text: true",
                "display: [true, 3, PAUSED]",
                "storage 47: true",
                "storage 54: true",
                "storage 256: true",
                "acos3: 0102030405060708");
    }

    @Test
    void acr1552u() {
        assertShared("Acr1552u", "ACR1552 R FW 1.03.05");
        assertSeen(
                "Acr1552u",
                "serial: SIM1552-000001",
                "buzzer and LEDs: [3, [GREEN]]",
                "card: [CARD_SELECTED, MIFARE]",
                "settings: true",
                "sam: FFEEDDCCBBAA9988",
                "SAK: 08",
                "memory 45: true",
                "memory 49: true",
                "memory 1900: true",
                "phone: D1010B55026163732E636F6D2E686B",
                "reader again: true",
                "power read back: false");
    }

    private static void assertShared(String model, String firmware) {
        assertSeen(model, "firmware: " + firmware, "panel: [[GREEN], [PT0.1S]]", "interval: 500ms", "card kept: true");
    }

    private static void assertSeen(String model, String... observations) {
        Lab.Section section = lab.section("models");
        for (String observation : observations) {
            assertTrue(
                    section.lines().contains(model + " " + observation), () -> observation + " is not in " + section);
        }
    }
}
