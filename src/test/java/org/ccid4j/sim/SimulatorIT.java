package org.ccid4j.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.ccid4j.Bytes;
import org.ccid4j.testing.Lab;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Drivers that we did not write judge the simulator: Linux's pn533_usb, libnfc, and libacsccid and libccid under pcscd. */
class SimulatorIT {
    private static final String SHORT_DATA = counting(255);
    private static final String LONG_DATA = counting(2000);

    private static Lab lab;

    @BeforeAll
    static void run() throws Exception {
        lab = Lab.run(
                "simulator", Lab.Card.NONE, """
                attach() { usbip --tcp-port "${sim_port[readers]}" attach -r 127.0.0.1 -b "$1"; }
                slots() { pcsc_scan -r | sed -n 's/^[0-9]*: //p' | grep -E -- "$1"; }
                has_slots() { (($(slots "$1" | wc -l) == $2)); }
                send() { printf '%s\\n' "${@:2}" | scriptor -r "$(slots "$1" | sort | tail -1 | grep . || echo none)"; }

                # The packaged libccid is older than the ACR1552U.
                perl -0pi -e 's|(ifdVendorID</key>\\s*<array>)|$1<string>0x072F</string>|;
                    s|(ifdProductID</key>\\s*<array>)|$1<string>0x2303</string>|;
                    s|(ifdFriendlyName</key>\\s*<array>)|$1<string>ACR1552</string>|' /etc/libccid_Info.plist

                sim_serve readers run_java org.ccid4j.sim.LabReaders
                modprobe pn533_usb
                sim_attach readers
                wait_until test -e /sys/class/nfc/nfc0
                section driver driver_of "$(port_path readers)"
                modprobe -r pn533_usb
                tap() { sim_send readers "$1"; wait_for_line readers "tapped $1$"; }
                tap ntag215
                section ndef-write ccid --reader 072F:2200 ndef write --uri https://example.com

                start_udev
                attach 1-2
                attach 1-3
                wait_until eval 'lsusb -d 072f:2206 && lsusb -d 072f:2303'
                start_pcscd
                wait_until has_slots ACR 7
                section slots slots .
                section acr122u send ACR122U FFCA000000
                section ndef-pages send ACR122U FFB0000410 FFB0000804
                tap classic1k
                section acr1222l send 'ACR1222.* 00$' FFCA000000
                section acos3 send 'ACR1222.* 01$' 8084000008
                section acr1552u send 'ACR1552.*PICC' 800100000007D0LONG_DATA0000
                section acos6 send 'ACR1552.*SAM' 80880001080102030405060708 00C0000008

                count=7
                for card in 4:t0 5:t1 6:crc 7:noisy; do
                  attach "1-${card%:*}"
                  wait_until has_slots . $((++count))
                  apdus=(80010000FFSHORT_DATA00 8001000{0,1}0007D0LONG_DATA0000 00B0000000)
                  [[ $card != *t0 ]] || apdus=(80010000FFSHORT_DATA 00C00000FF)
                  section "${card#*:}" send Generic "${apdus[@]}"
                done

                # libnfc comes last, since it leaves polling off. Asked politely, this pcscd takes a minute to stop.
                end_section pcscd KILL
                section list-classic1k nfc-list
                section mfclassic nfc-mfclassic r a u /tmp/classic.mfd
                section classic-dump od -An -v -tx1 /tmp/classic.mfd
                for kind in desfire iso14443b felica topaz ntag213; do
                  tap "$kind"
                  section "list-$kind" nfc-list
                done
                section mfultralight nfc-mfultralight r /tmp/ntag.mfd
                section ntag-dump od -An -v -tx1 /tmp/ntag.mfd
                sim_send readers quit
                wait_for_line readers faults
                """.replace("LONG_DATA", LONG_DATA).replace("SHORT_DATA", SHORT_DATA));
    }

    @Test
    void kernelDriver_bindsTheAcr122u() {
        assertEquals("pn533_usb", lab.section("driver").result());
    }

    @ParameterizedTest
    @CsvSource({"acr122u, ntag215", "acr1222l, classic1k"})
    void libacsccid_readsTheUid(String reader, String kind) {
        assertEquals(List.of(SimulatedCard.of(kind).uid() + "9000"), responses(reader));
    }

    @Test
    void scriptor_readsTheUriThatNdefWritePutOnAnNtag() {
        assertTrue(lab.section("ndef-write").result().startsWith("Wrote 16 of 492 bytes"));
        assertEquals(
                List.of("0310D1010C55046578616D706C652E63" + "9000", "6F6DFE00" + "9000"), responses("ndef-pages"));
    }

    @ParameterizedTest
    @CsvSource({
        "classic1k, ISO14443A, UID (NFCID1): a0 d9 89 78 SAK (SEL_RES): 08",
        "ntag213, ISO14443A, ATQA (SENS_RES): 00 44 UID (NFCID1): 04 52 5a 19 b2 1b 80",
        "desfire, ISO14443A, ATS: 75 77 81 02 80",
        "iso14443b, ISO14443B, PUPI: 12 23 45 56",
        "felica, Felica, ID (NFCID2): 01 01 06 01 cb 09 57 03",
        "topaz, ISO14443A-3 Jewel, JEWELID: b5 c9 4a 21"
    })
    void nfcList_findsTheTag(String kind, String family, String identity) {
        String listing = lab.section("list-" + kind).result().replaceAll("\\s+", " ");
        assertTrue(listing.contains("1 " + family) && listing.contains(identity), listing);
    }

    /** nfc-mfclassic stores zeros for the key that it did not use, and an NTAG's password reads as zeros. */
    @Test
    void libnfc_dumpsWholeTags() {
        String classic = SimulatedCard.of("classic1k").memory().toString();
        assertEquals(
                classic.replace("FF078069FFFFFFFFFFFF", "FF078069000000000000"),
                RawHost.hex(lab.section("classic-dump").result()));
        Bytes ntag = Bytes.hex(lab.section("ntag-dump").result());
        assertEquals(SimulatedCard.of("ntag213").memory().slice(0, 43 * 4), ntag.slice(0, 43 * 4));
    }

    @Test
    void sams_answerInTheirSlotAndOnTheirInterface() {
        assertEquals(List.of("5F9F97C69361B5AD9000"), responses("acos3"));
        assertEquals(List.of("6108", "FEFDFCFBFAF9F8F79000"), responses("acos6"));
    }

    @Test
    void libccid_chainsAnExtendedApduBothWays() {
        assertEquals(List.of(LONG_DATA + "9000"), responses("acr1552u"));
    }

    @Test
    void libccid_speaksT0() {
        assertEquals(List.of("61FF", SHORT_DATA + "9000"), responses("t0"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"t1", "crc", "noisy"})
    void libccid_chainsApdusOverT1(String card) {
        assertTrue(lab.section(card).out().contains("T=1"));
        assertEquals(
                List.of(SHORT_DATA + "9000", LONG_DATA + "9000", LONG_DATA + "9000", counting(256) + "9000"),
                responses(card));
    }

    @Test
    void noisyLine_hadEachFaultSeveralTimes() {
        String report = lab.section("readers").lines().stream()
                .filter(line -> line.startsWith("faults "))
                .findFirst()
                .orElseThrow();
        assertTrue(Integer.parseInt(report.substring("faults ".length())) >= 15, report);
    }

    /** scriptor prints a response between "&lt;" and a colon, over several lines. */
    private static List<String> responses(String section) {
        return Pattern.compile("^< ([0-9A-F\\s]+):", Pattern.MULTILINE)
                .matcher(lab.section(section).result())
                .results()
                .map(match -> RawHost.hex(match.group(1)))
                .toList();
    }

    private static String counting(int length) {
        return Bytes.of(IntStream.range(0, length).map(i -> i & 0xFF).toArray()).toString();
    }
}
