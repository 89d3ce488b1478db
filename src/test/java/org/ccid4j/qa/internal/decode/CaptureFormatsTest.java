package org.ccid4j.qa.internal.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.junit.jupiter.api.Test;

/** The files are built here from the specifications of pcap, pcapng and usbmon. */
class CaptureFormatsTest {
    private static final List<String> EXPECTED = List.of(
            "   0.000000 3.7.2 > XfrBlock slot 0 seq 9  Get UID: FFCA000000",
            "   0.001500 3.7.2 < DataBlock slot 0 seq 9 [ok, card active, 1.500 ms]  9000");

    private static List<byte[]> packets(ByteOrder order, int headerSize) {
        return List.of(
                packet(order, headerSize, 'S', 0x02, 0, "6F050000000009000000FFCA000000"),
                packet(order, headerSize, 'C', 0x82, 1500, "800200000000090000009000"));
    }

    private static byte[] packet(ByteOrder order, int headerSize, char event, int endpoint, int micros, String hex) {
        byte[] data = Bytes.hex(hex).toArray();
        ByteBuffer packet = ByteBuffer.allocate(headerSize + data.length).order(order);
        packet.putLong(1)
                .put(Bytes.of(event, 3, endpoint, 7).toArray())
                .putShort((short) 3)
                .put((byte) '-')
                .put((byte) 0);
        packet.putLong(1_700_000_000)
                .putInt(micros)
                .putInt(0)
                .putInt(data.length)
                .putInt(data.length);
        return packet.put(headerSize, data).array();
    }

    private static byte[] pcap(ByteOrder order, int magic, int linkType) {
        ByteBuffer file = ByteBuffer.allocate(1024).order(order);
        file.putInt(magic)
                .putShort((short) 2)
                .putShort((short) 4)
                .putLong(0)
                .putInt(65535)
                .putInt(linkType);
        for (byte[] packet : packets(order, linkType == 189 ? 48 : 64)) {
            file.putLong(0).putInt(packet.length).putInt(packet.length).put(packet);
        }
        return Arrays.copyOf(file.array(), file.position());
    }

    /** With an Ethernet interface before the USB one, and a block of an unknown type. */
    private static byte[] pcapng(ByteOrder order) {
        ByteBuffer file = ByteBuffer.allocate(1024).order(order);
        file.putInt(0x0A0D0D0A)
                .putInt(28)
                .putInt(0x1A2B3C4D)
                .putShort((short) 1)
                .putShort((short) 0)
                .putLong(-1)
                .putInt(28);
        for (int linkType : new int[] {1, 220}) {
            file.putInt(1)
                    .putInt(20)
                    .putShort((short) linkType)
                    .putShort((short) 0)
                    .putInt(0)
                    .putInt(20);
        }
        file.putInt(0xBAD).putInt(12).putInt(12);
        for (byte[] packet : packets(order, 64)) {
            byte[] padded = Arrays.copyOf(packet, (packet.length + 3) & ~3);
            for (int id = 0; id < 2; id++) {
                file.putInt(6)
                        .putInt(32 + padded.length)
                        .putInt(id)
                        .putLong(0)
                        .putInt(packet.length)
                        .putInt(packet.length);
                file.put(padded).putInt(32 + padded.length);
            }
        }
        return Arrays.copyOf(file.array(), file.position());
    }

    private static List<String> decode(byte[] file) throws IOException {
        List<String> lines = new ArrayList<>();
        Decoder.decode(new ByteArrayInputStream(file), "x", frame -> lines.add(frame.toString()));
        return lines;
    }

    private static String error(byte[] file) {
        return assertThrows(MalformedDataException.class, () -> decode(file)).getMessage();
    }

    @Test
    void everyFormatAndByteOrder_decodesAlike() throws IOException {
        for (ByteOrder order : List.of(ByteOrder.LITTLE_ENDIAN, ByteOrder.BIG_ENDIAN)) {
            assertEquals(EXPECTED, decode(pcap(order, 0xA1B2C3D4, 220)));
            assertEquals(EXPECTED, decode(pcap(order, 0xA1B23C4D, 189)));
            assertEquals(EXPECTED, decode(pcapng(order)));
        }
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(pcapng(ByteOrder.BIG_ENDIAN));
        }
        assertEquals(EXPECTED, decode(packed.toByteArray()));
    }

    @Test
    void badFiles_nameTheCauseAndThePosition() {
        byte[] whole = pcap(ByteOrder.LITTLE_ENDIAN, 0xA1B2C3D4, 220);
        assertEquals(
                "x, at byte 119, after packet 1: the file is cut short, and ends at byte 150",
                error(Arrays.copyOf(whole, 150)));
        assertEquals("x, at byte 0: the file is empty", error(new byte[0]));
        assertEquals("x, at byte 0: this is neither a pcap nor a pcapng file", error("hello".getBytes(UTF_8)));
        assertTrue(error(pcap(ByteOrder.LITTLE_ENDIAN, 0xA1B2C3D4, 1)).contains("link type 1,"));
    }

    @Test
    void everyCutInsideABlock_isAnError() {
        byte[] whole = pcapng(ByteOrder.LITTLE_ENDIAN);
        Set<Integer> blockEnds = Set.of(68, 80, 192, 304, 412);
        for (int length = 0; length < whole.length; length++) {
            if (!blockEnds.contains(length)) {
                assertTrue(error(Arrays.copyOf(whole, length)).startsWith("x, at byte "));
            }
        }
    }

    @Property(seed = "6", tries = 1500)
    void damagedFiles_decodeOrGiveAPosition(@ForAll long seed, @ForAll boolean blocks) throws IOException {
        Random random = new Random(seed);
        byte[] file = blocks ? pcapng(ByteOrder.BIG_ENDIAN) : pcap(ByteOrder.LITTLE_ENDIAN, 0xA1B2C3D4, 220);
        for (int i = random.nextInt(8); i >= 0; i--) {
            file[random.nextInt(file.length)] = (byte) random.nextInt();
        }
        try {
            decode(file);
        } catch (MalformedDataException e) {
            assertTrue(e.getMessage().startsWith("x, at byte "), e::getMessage);
        }
    }
}
