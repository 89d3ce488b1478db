package org.ccid4j.qa.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.qa.internal.decode.DecodedFrame;
import org.ccid4j.qa.internal.decode.Decoder;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Readers;
import org.ccid4j.testing.Lab;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Wireshark judges our traces, and the kernel's usbmon gives captures that we did not write. */
class TraceIT {
    private static Lab lab;

    @BeforeAll
    static void boot() throws Exception {
        lab = Lab.run("trace", Lab.Card.ECHO, """
                long=80010000C8$(printf 'AB%.0s' $(seq 200))
                section ours ccid --trace /out/ours.pcap apdu 00200001045E5E5E5E $long
                dumpcap -q -i usbmon1 -w - >/out/pcscd.pcapng 2>/out/dumpcap.log &
                capture=$!
                wait_until test -s /out/pcscd.pcapng
                start_pcscd
                printf '00 20 00 01 04 5E 5E 5E 5E\\n80 01 00 00 02 CA FE\\n' >/tmp/script
                section scriptor scriptor /tmp/script
                stop_pcscd
                wait_until env LC_ALL=C grep -qaP '\\xCA\\xFE\\x90' /out/pcscd.pcapng
                kill -INT $capture
                wait $capture
                mkdir /tmp/small && mount -t tmpfs -o size=4k tmpfs /tmp/small
                section full ccid --trace /tmp/small/t.pcap apdu $long $long $long $long $long $long
                cp /tmp/small/t.pcap /out/full.pcap
                chmod a+r /out/*.pcap*
                """);
    }

    private static List<String> tshark(Path file, String filter) throws Exception {
        Process process = new ProcessBuilder("tshark", "-r", file.toString(), "-Y", filter)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        List<String> lines = new String(process.getInputStream().readAllBytes(), UTF_8)
                .lines()
                .toList();
        assertEquals(0, process.waitFor());
        return lines;
    }

    private static List<DecodedFrame> decode(Path file) throws IOException {
        List<DecodedFrame> frames = new ArrayList<>();
        try (InputStream in = Files.newInputStream(file)) {
            Decoder.decode(in, file.toString(), frames::add);
        }
        return frames;
    }

    @Test
    void ourTrace_isCcidToTsharkWithNoMalformedPacket() throws Exception {
        lab.section("ours").result();
        Path trace = lab.file("ours.pcap");
        long messages = decode(trace).stream()
                .filter(frame -> frame.sequence().isPresent())
                .count();
        assertTrue(messages >= 8);
        assertEquals(
                messages, tshark(trace, "usbccid && usb.transfer_type == 3").size());
        assertEquals(
                1,
                tshark(trace, "usbccid.bMessageType == 0x6f && usbccid.dwLength == 205")
                        .size());
        assertEquals(List.of(), tshark(trace, "_ws.malformed || _ws.expert.severity >= warning"));
    }

    @Test
    void traceOfQemusReader_replays() throws Exception {
        List<String> responses = new ArrayList<>();
        try (Readers readers = Readers.of(Replay.of(lab.file("ours.pcap")))) {
            Card card = readers.open("1-1").awaitCard(Duration.ofSeconds(20));
            for (String command : List.of("00200001045E5E5E5E", "80010000C8" + "AB".repeat(200))) {
                responses.add(card.transmit(Bytes.hex(command)).toString());
            }
        }
        assertEquals(lab.section("ours").lines(), responses);
    }

    @Test
    void captureOfPcscd_isDecoded() throws Exception {
        lab.section("scriptor").result();
        String text = decode(lab.file("pcscd.pcapng")).toString();
        for (String expected :
                List.of("IccPowerOn", "ATR: 3B", "Verify: 0020000104********", "8001000002CAFE", "CAFE9000")) {
            assertTrue(text.contains(expected), text);
        }
        assertFalse(text.contains("Malformed") || text.contains("no pending"), text);
    }

    @Test
    void fullDisk_isReportedAndLeavesAReadableTrace() throws Exception {
        assertTrue(lab.section("full").failure(2).contains("No space left on device"));
        assertEquals(6, lab.section("full").lines().size());
        assertFalse(tshark(lab.file("full.pcap"), "usbccid").isEmpty());
    }
}
