package org.ccid4j.bench;

import java.time.Duration;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.InterruptListener;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbEndpoint;

/** The simulator opens the reader and powers the card; every APDU then gets a ready reply, so only the driver takes time. */
record InstantBus(Simulator simulator) implements UsbBus {
    private static final int XFR_BLOCK = 0x6F;
    private static final int SEQUENCE = 6;
    private static final byte[] REPLY =
            Bytes.hex("80 04000000 00 00 000000 00019000").toArray();

    @Override
    public List<UsbDevice> devices() {
        return simulator.devices().stream().<UsbDevice>map(Device::new).toList();
    }

    @Override
    public void close() {
        simulator.close();
    }

    private record Device(UsbDevice simulated) implements UsbDevice {
        @Override
        public UsbDeviceInfo info() {
            return simulated.info();
        }

        @Override
        public UsbConnection open() throws ReaderException {
            return new Connection(simulated.open());
        }
    }

    private record Connection(UsbConnection simulated) implements UsbConnection {
        @Override
        public int exchange(UsbEndpoint out, byte[] data, UsbEndpoint in, byte[] buffer, Duration timeout)
                throws ReaderException {
            if (data[0] != XFR_BLOCK) {
                return simulated.exchange(out, data, in, buffer, timeout);
            }
            System.arraycopy(REPLY, 0, buffer, 0, REPLY.length);
            buffer[SEQUENCE] = data[SEQUENCE];
            return REPLY.length;
        }

        @Override
        public void claim(int interfaceNumber) throws ReaderException {
            simulated.claim(interfaceNumber);
        }

        @Override
        public void write(UsbEndpoint endpoint, byte[] data, Duration timeout) throws ReaderException {
            simulated.write(endpoint, data, timeout);
        }

        @Override
        public int read(UsbEndpoint endpoint, byte[] buffer, Duration timeout) throws ReaderException {
            return simulated.read(endpoint, buffer, timeout);
        }

        @Override
        public int control(ControlRequest request, byte[] data, Duration timeout) throws ReaderException {
            return simulated.control(request, data, timeout);
        }

        @Override
        public void listen(UsbEndpoint endpoint, InterruptListener listener) throws ReaderException {
            simulated.listen(endpoint, listener);
        }

        @Override
        public void clearHalt(UsbEndpoint endpoint) throws ReaderException {
            simulated.clearHalt(endpoint);
        }

        @Override
        public void reset() throws ReaderException {
            simulated.reset();
        }

        @Override
        public void close() {
            simulated.close();
        }
    }
}
