package org.ccid4j.bench;

import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import org.ccid4j.Bytes;
import org.usb4java.DeviceHandle;
import org.usb4java.LibUsb;

/** echo-loop.c in Java: what the JVM and usb4java cost with no driver at all. */
final class Usb4javaLoop implements Orders {
    private static final byte BULK_OUT = 0x03;
    private static final byte BULK_IN = (byte) 0x82;
    private static final int TIMEOUT_MILLIS = 5000;
    private static final int HEADER = 10;
    private static final int SEQUENCE = 6;
    private static final int ECHO = 0x00019000;

    private final ByteBuffer powerOn = direct("62 00000000 00 00 000000");
    private final ByteBuffer xfrBlock = direct("6F 07000000 00 00 000000 80010000020001");
    private final ByteBuffer reply = ByteBuffer.allocateDirect(64);
    private final IntBuffer moved = ByteBuffer.allocateDirect(Integer.BYTES).asIntBuffer();
    private DeviceHandle reader;
    private byte sequence;

    public static void main(String[] arguments) throws Exception {
        require(LibUsb.init(null) == LibUsb.SUCCESS, "init");
        new Usb4javaLoop().serve();
    }

    @Override
    public void carryOut(String[] words) {
        switch (words[0]) {
            case "open" -> {
                reader = LibUsb.openDeviceWithVidPid(null, (short) 0x08E6, (short) 0x4433);
                require(reader != null && LibUsb.claimInterface(reader, 0) == LibUsb.SUCCESS, "open");
                exchange(powerOn);
            }
            case "echo" -> {
                for (int left = Integer.parseInt(words[1]); left > 0; left--) {
                    exchange(xfrBlock);
                    require(reply.getInt(HEADER) == ECHO, "the echo");
                }
            }
            default -> LibUsb.close(reader);
        }
    }

    private void exchange(ByteBuffer command) {
        command.put(SEQUENCE, sequence++);
        require(LibUsb.bulkTransfer(reader, BULK_OUT, command, moved, TIMEOUT_MILLIS) == LibUsb.SUCCESS, "bulk out");
        require(LibUsb.bulkTransfer(reader, BULK_IN, reply, moved, TIMEOUT_MILLIS) == LibUsb.SUCCESS, "bulk in");
    }

    private static ByteBuffer direct(String hex) {
        byte[] bytes = Bytes.hex(hex).toArray();
        return ByteBuffer.allocateDirect(bytes.length).put(0, bytes);
    }

    private static void require(boolean holds, String what) {
        if (!holds) {
            throw new IllegalStateException(what + " failed");
        }
    }
}
