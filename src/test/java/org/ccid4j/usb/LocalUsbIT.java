package org.ccid4j.usb;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.testing.Lab;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The command line on a real kernel, beside udev, a kernel driver, pcscd and Linux's USB/IP server. */
class LocalUsbIT {
    private static final String UID = SimulatedCard.of("classic1k").uid().toString();

    private static final String JOB = """
                select=00A4040007A0000000790100
                nfc=(--reader 072F:2200)
                await_pn533() { wait_until eval 'has_driver "$(port_path nfc)" pn533_usb && ls /sys/class/nfc/nfc*'; }

                section raw ccid apdu --raw $select
                section followed ccid apdu $select

                # No udev daemon runs yet, as in a container.
                modprobe pn533_usb
                sim_start nfc acr122u:classic1k
                await_pn533
                section uid ccid "${nfc[@]}" uid
                section driver-after-uid driver_of "$(port_path nfc)"

                sim_send nfc lift
                start_section watch ccid "${nfc[@]}" watch
                wait_for_line watch 'reader attached'
                sim_send nfc tap;    wait_for_line watch 'card arrived'
                sim_send nfc lift;   wait_for_line watch 'card removed'
                sim_send nfc unplug; wait_for_line watch 'reader detached'
                sim_send nfc plug;   wait_for_line nfc 'ok plug'
                sim_attach nfc;      wait_for_line watch 'reader attached' 2
                sim_send nfc tap;    wait_for_line watch 'card arrived' 2
                section doctor-process ccid doctor
                echo "${section_pid[watch]}" >/out/watch.pid
                section driver-during-watch driver_of "$(port_path nfc)"
                section sigterm eval 'kill "${section_pid[watch]}"; timeout 2 tail -s 0.05 --pid "${section_pid[watch]}" -f /dev/null'
                end_section watch
                section driver-after-sigterm driver_of "$(port_path nfc)"

                start_udev
                section denied as_user ccid "${nfc[@]}" uid
                install_rule udev/70-ccid4j.rules "$(port_path nfc)"
                section allowed as_user ccid "${nfc[@]}" uid
                section doctor-user as_user ccid --json doctor
                install_rule udev/70-ccid4j-all-ccid.rules 1-1
                section nodes stat -c '%a %G' /dev/bus/usb/001/00{1,2}

                cp udev/ccid4j-blacklist.conf /etc/modprobe.d/
                modprobe -r pn533_usb
                sim_detach nfc
                sim_attach nfc
                udevadm settle
                section driver-when-blacklisted driver_of "$(port_path nfc)"

                start_pcscd
                named() { pcsc_scan -r | sed -n 's/^[0-9]*: //p' | grep -m1 "$1"; }
                wait_until named ACR122U
                wait_until named Gemalto
                section pcscd-uid scriptor -r "$(named ACR122U)" <<<FFCA000000
                section pcscd-select scriptor -r "$(named Gemalto)" <<<"$select"$'\\n'00C000000D
                section busy ccid "${nfc[@]}" uid
                section doctor-pcscd as_user ccid doctor
                stop_pcscd

                mkdir /run/noexec /run/readonly
                mount -t tmpfs -o noexec none /run/noexec
                mount -t tmpfs -o ro none /run/readonly
                JDK_JAVA_OPTIONS=-Djava.io.tmpdir=/run/noexec section noexec ccid doctor
                JDK_JAVA_OPTIONS=-Djava.io.tmpdir=/run/readonly section readonly ccid list

                modprobe usbip-host
                usbipd -D
                usbip bind -b 1-1
                wait_until is_listening 3240
                section usbip-raw as_user ccid --usbip 127.0.0.1 apdu --raw $select
                JDK_JAVA_OPTIONS=-Djava.io.tmpdir=/run/noexec section usbip-followed ccid --usbip 127.0.0.1 apdu $select
                section exported ccid --reader 1-1 atr
                dmesg >/out/dmesg
                """;

    private static Lab lab;

    @BeforeAll
    static void run() throws Exception {
        lab = Lab.run("local-usb", Lab.Card.CERTIFICATES, Duration.ofMinutes(25), JOB);
    }

    @ParameterizedTest
    @ValueSource(strings = {"raw", "usbip-raw"})
    void rawApdu_leavesTheStatusAlone(String section) {
        assertEquals("610D", lab.section(section).result());
    }

    @ParameterizedTest
    @ValueSource(strings = {"followed", "usbip-followed"})
    void apdu_givesWhatPcscdsClientsGet(String section) {
        List<String> referee = scriptorResponses("pcscd-select");
        assertEquals(List.of("610D", lab.section(section).result()), referee);
        assertEquals(2 * (0x0D + 2), referee.get(1).length());
    }

    @Test
    void pcscd_readsTheSimulatedUid() {
        assertEquals(List.of(UID + "9000"), scriptorResponses("pcscd-uid"));
    }

    @Test
    void kernelDriver_isDetachedAndBoundAgain() {
        assertEquals(UID, lab.section("uid").result());
        assertEquals("pn533_usb", lab.section("driver-after-uid").result());
    }

    @Test
    void watch_showsTapLiftUnplugAndReplug_withNoUdevDaemon() {
        List<String> lines = lab.section("watch").lines();
        assertEquals(
                List.of(
                        "reader attached",
                        "card arrived",
                        "card removed",
                        "reader detached",
                        "reader attached",
                        "card arrived"),
                lines.stream().map(line -> line.split("  ")[0]).toList());
        assertContains(lines.get(5), UID);
    }

    @Test
    void sigterm_endsWatchWithinTwoSeconds_andGivesTheDriverBack() {
        assertEquals("usbfs", lab.section("driver-during-watch").result());
        assertEquals(0, lab.section("sigterm").exitCode());
        assertEquals("pn533_usb", lab.section("driver-after-sigterm").result());
    }

    @Test
    void user_isRefusedWithARule_untilTheShippedOneIsInstalled() {
        assertContains(lab.section("denied").failure(6), "ATTR{idVendor}==\"072f\", ATTR{idProduct}==\"2200\"");
        assertEquals(UID, lab.section("allowed").result());
    }

    @Test
    void optInRule_opensOtherReadersButNoHub() {
        List<String> nodes = lab.section("nodes").lines();
        assertTrue(nodes.get(0).endsWith(" root"), nodes::toString);
        assertEquals("660 plugdev", nodes.get(1), lab::output);
    }

    @Test
    void blacklist_keepsTheKernelDriverAway() {
        assertEquals("", lab.section("driver-when-blacklisted").result());
    }

    @Test
    void pcscd_isNamedAsTheHolder() {
        assertContains(lab.section("busy").failure(5), "pcscd (PID", "systemctl stop pcscd.socket");
        assertDoctor("doctor-pcscd", 5, "note     pcscd (PID", "most likely pcscd");
    }

    @Test
    void doctor_namesAnotherProcess() throws IOException {
        String pid = Files.readString(lab.file("watch.pid")).strip();
        assertDoctor("doctor-process", 5, "at USB port 1-1 opens and answers", "java (PID " + pid + ") holds it");
    }

    @Test
    void doctor_tellsOfAKernelDriverAndAMissingPermission() {
        assertDoctor(
                "doctor-user",
                6,
                "{\"ok\":false,",
                "\"check\":\"kernel-driver\"",
                "modprobe -r pn533_usb",
                "08e6",
                "opens and answers");
    }

    @Test
    void temporaryDirectory_thatCannotHoldTheNativeLibrary_isNamedWithTheCure() {
        assertDoctor("noexec", 1, "/run/noexec, which is mounted noexec", "-Djava.io.tmpdir=DIR");
        assertContains(lab.section("readonly").failure(1), "/run/readonly, which is read-only", "-Djava.io.tmpdir=DIR");
    }

    @Test
    void exportedReader_isBusyLocally() {
        assertContains(lab.section("exported").failure(5), "usbip unbind -b 1-1");
    }

    private static void assertDoctor(String name, int exitCode, String... parts) {
        Lab.Section section = lab.section(name);
        section.failure(exitCode);
        assertContains(section.out(), parts);
    }

    private static void assertContains(String text, String... parts) {
        for (String part : parts) {
            assertTrue(text.contains(part), () -> "'" + part + "' is not in: " + text);
        }
    }

    /** scriptor prints a response between "&lt;" and a colon, over several lines. */
    private static List<String> scriptorResponses(String section) {
        return Pattern.compile("^< ([0-9A-F\\s]+):", Pattern.MULTILINE)
                .matcher(lab.section(section).result())
                .results()
                .map(match -> match.group(1).replaceAll("\\s", ""))
                .toList();
    }
}
