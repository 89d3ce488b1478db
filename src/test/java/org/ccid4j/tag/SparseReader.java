package org.ccid4j.tag;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;

/** A reader that lacks some commands: they are turned down, and never reach the simulator. */
final class SparseReader implements UsbDevice {
    private static final int HEADER = 10;
    private static final int ESCAPE = 0x6B;

    private final UsbDevice device;
    private final String lacking;
    private final Refusal refusal;
    private Bytes pending = Bytes.EMPTY;

    enum Refusal {
        FAILED(0x00, "6300"),
        UNSUPPORTED(0x00, "6A81"),
        UNKNOWN(0x00, "6D00"),
        IGNORED(0x00, "9000"),
        EMPTY(0x00, ""),
        CCID_ERROR(0x40, "");

        private final int status;
        private final Bytes data;

        Refusal(int status, String data) {
            this.status = status;
            this.data = Bytes.hex(data);
        }
    }

    /** {@code lacking} is a regular expression for the hex with which those commands start. */
    SparseReader(UsbDevice device, String lacking, Refusal refusal) {
        this.device = device;
        this.lacking = "(" + lacking + ").*";
        this.refusal = refusal;
    }

    @Override
    public UsbDeviceInfo info() {
        return device.info();
    }

    @Override
    public UsbConnection open() throws ReaderException {
        UsbConnection real = device.open();
        return (UsbConnection) Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {UsbConnection.class},
                (proxy, method, arguments) -> intercept(real, method, arguments));
    }

    private Object intercept(UsbConnection real, Method method, Object[] arguments) throws Throwable {
        String name = method.getName();
        if (name.equals("write") || name.equals("exchange")) {
            Bytes frame = Bytes.of((byte[]) arguments[1]);
            if (frame.slice(HEADER).toString().matches(lacking)) {
                int type = frame.get(0) == ESCAPE ? 0x83 : 0x80;
                pending = Bytes.of(
                                type, refusal.data.length(), 0, 0, 0, frame.get(5), frame.get(6), refusal.status, 0, 0)
                        .concat(refusal.data);
                if (name.equals("write")) {
                    return null;
                }
            }
        }
        if (!pending.isEmpty() && (name.equals("read") || name.equals("exchange"))) {
            int count = pending.length();
            pending.copyTo((byte[]) arguments[arguments.length - 2], 0);
            pending = Bytes.EMPTY;
            return count;
        }
        try {
            return method.invoke(real, arguments);
        } catch (InvocationTargetException e) {
            throw e.getCause();
        }
    }
}
