package org.ccid4j.qa.internal.decode;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.ccid4j.Bytes;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.trace.internal.UsbEvent;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands are those of the manuals and the data sheets. Each secret is made of the byte 5E. */
class DecoderTest {
    private static final String CLASSIC_ATR = "3B8F8001804F0CA000000306030001000000006A";

    private final List<DecodedFrame> frames = new ArrayList<>();
    private final Decoder decoder = new Decoder(frames::add);
    private int sequence;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            FFCA000000 | 041122339000 | Get UID
            FF820000065E5E5E5E5E5E | 9000 | Load key
            00200001045E5E5E5E | 5E5E5E5E9000 | Verify
            A0200001085E5E5E5E5E5E5E5E | 9000 | Verify
            80200700085E5E5E5E5E5E5E5E | 9000 | Submit code
            FFB0000710 | 5E5E5E5E5E5EFF0780695E5E5E5E5E5E9000 | Read binary
            FFB0008310 | 000102030405060708090A0B0C0D0E0F9000 | Read binary
            FFD6008F105E5E5E5E5E5EFF0780695E5E5E5E5E5E | 9000 | Update binary
            FFB0800220 | 000102030405060708090A0B0C0D0E0F5E5E5E5E5E5EFF0780695E5E5E5E5E5E9000 | Read binary
            FFD6008504 5E5E5E5E | 9000 | Update binary
            FF0000000FD4400160045E5E5E5E5E5E01020304 | D541009000 | Direct transmit, PN532 InDataExchange, Authenticate with key A
            FF00000005D440013003 | D541005E5E5E5E5E5EFF0780695E5E5E5E5E5E9000 | Direct transmit, PN532 InDataExchange, Read
            FF00000015D44001A0075E5E5E5E5E5EFF0780695E5E5E5E5E5E | D541009000 | Direct transmit, PN532 InDataExchange, Write block
            FF00000007D4421B5E5E5E5E | D543005E5E9000 | Direct transmit, PN532 InCommunicateThru, Password authentication
            FF0000000CD4400100200001045E5E5E5E | D541005E5E63C29000 | Direct transmit, PN532 InDataExchange, Verify
            E000002407D4421B5E5E5E5E | E100000005D543005E5E | Direct transmit, PN532 InCommunicateThru, Password authentication
            FFC200010E5F460440420F0095051B5E5E5E5E00 | C0030090009201009602000097025E5E9000 | Transparent exchange, Password authentication
            FFC20001089506A22C5E5E5E5E00 | C0030090009000 | Transparent exchange, Write page
            FFC200010C950A0200200001045E5E5E5E00 | C0030090009000 | Transparent exchange, Verify
            FFFB000007B35E5E5E5E5E5E | 9000 | ISO 15693 command
            90C40000045E5E5E5E5E | 9100 | DESFire change key
            FF0040500405050101 | 9000 | LED and buzzer control
            FF00680002 4869 | 9000 | LCD text
            E000001800 | E1000000024142 | Get firmware version
            """)
    void command_isNamedAndOnlyItsSecretsAreMasked(String command, String response, String name) {
        String secret = command.replace(" ", "");
        exchange(command, response);
        assertEquals(name, frames.get(0).name());
        assertEquals(secret.replace("5E", "**"), frames.get(0).data());
        assertEquals(response.replace("5E", "**"), frames.get(1).data());
    }

    @Test
    void atr_saysWhichBlocksHoldKeys() {
        send(0x62, "000000", "");
        receive("000000", CLASSIC_ATR.replace("030001", "030003"));
        exchange("FFB0000710", "5E".repeat(16) + "9000");
        assertEquals("5E".repeat(16) + "9000", last().data());
    }

    @Test
    void getResponse_isAsSecretAsItsCommand() {
        exchange("8088000108" + "00".repeat(8), "6108");
        exchange("00C0000008", "5E".repeat(8) + "9000");
        assertEquals("**".repeat(8) + "9000", last().data());
    }

    @Test
    void t1Chain_isMaskedInEachBlockAndInOneSentAgain() {
        exchange(block("20", "00200001085E5E"), block("90", ""));
        exchange(block("40", "5E".repeat(6)), block("91", ""));
        exchange(block("40", "5E".repeat(6)), block("00", "9000"));
        exchange(block("00", "00A4040000"), block("40", "9000"));
        assertEquals("T=1 I(0, more), Verify", frames.get(0).name());
        assertEquals("0020070020000108******", frames.get(0).data());
        assertEquals("T=1 R(1, error)", frames.get(3).name());
        assertEquals("004006" + "**".repeat(7), frames.get(2).data());
        assertEquals(frames.get(2).data(), frames.get(4).data());
        assertEquals(block("00", "00A4040000"), frames.get(6).data());
    }

    @Test
    void ccidChain_isMaskedInEachPiece() {
        send(0x6F, "000100", "00DB3FFF0001005E5E");
        receive("000010", "");
        send(0x6F, "000200", "5E5E5E");
        assertEquals("XfrBlock slot 0 seq 2  last piece, Put data: ******", last().summary());
    }

    @Test
    void replyInSeveralTransfers_isJoinedAndAStaleOneIsMasked() {
        send(0x6F, "000000", "FFCA000000");
        event(0x82, "80060000000001000000 04");
        event(0x82, "11");
        event(0x82, "22339000");
        assertEquals("041122339000", last().data());
        receive("000000", "5E5E");
        assertEquals("answers no pending command: ****", last().summary().split("  ")[1]);
    }

    @Test
    void escapeOfAnotherVendor_isNotNamed() {
        send(0x6B, "000000", "6A");
        assertEquals("Escape slot 0 seq 1  6A", last().summary());
    }

    @Test
    void failure_isExplained() {
        send(0x62, "010000", "");
        receive("42FE00", "");
        assertEquals("IccPowerOn slot 0 seq 1  5 V", frames.get(0).summary());
        assertEquals("failed with FE (card mute or absent), card absent", last().status());
    }

    @Test
    void otherDevices_areNotShown() {
        event(0x02, "55534243" + "00".repeat(27));
        event(0x82, "80020000000000000000 5E5E");
        assertEquals(List.of(), frames);
    }

    @Property(seed = "6", tries = 300)
    void anyMessages_giveAFrameEach(@ForAll @Size(max = 12) List<@Size(max = 24) byte[]> bodies, @ForAll long seed) {
        List<String> starts = List.of("", "FF000000", "FF00000009D440", "FFC2000109", "E0000024", "0000", "0C08");
        Random random = new Random(seed);
        frames.clear();
        for (byte[] body : bodies) {
            exchange(
                    starts.get(random.nextInt(starts.size())) + Bytes.of(body),
                    Bytes.of(body).toString());
        }
        assertEquals(2 * bodies.size(), frames.size());
    }

    private DecodedFrame last() {
        return frames.get(frames.size() - 1);
    }

    private static String block(String control, String information) {
        Bytes block = Bytes.hex("00" + control + Bytes.of(information.length() / 2) + information);
        return block.toString()
                + Bytes.of(IntStream.range(0, block.length()).map(block::get).reduce(0, (a, b) -> a ^ b));
    }

    private void exchange(String command, String response) {
        send(command.startsWith("E0") ? 0x6B : 0x6F, "000000", command);
        receive("000000", response);
    }

    private void send(int type, String specific, String data) {
        sequence = (sequence + 1) & 0xFF;
        event(0x02, Bytes.of(type, Bytes.hex(data).length(), 0, 0, 0, 0, sequence) + specific + data);
    }

    private void receive(String specific, String data) {
        event(0x82, Bytes.of(0x80, data.length() / 2, 0, 0, 0, 0, sequence) + specific + data);
    }

    private void event(int endpoint, String hex) {
        Bytes data = Bytes.hex(hex);
        UsbEvent.Address device = new UsbEvent.Address(1, 2);
        decoder.accept(new UsbEvent(
                1, 0, endpoint < 0x80, UsbEndpoint.Type.BULK, device, endpoint, Bytes.EMPTY, 0, data.length(), data));
    }
}
