package org.ccid4j.usb.android;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import android.hardware.usb.UsbDevice;
import android.hardware.usb.UsbDeviceConnection;
import android.hardware.usb.UsbEndpoint;
import android.hardware.usb.UsbInterface;
import android.hardware.usb.UsbManager;
import android.hardware.usb.UsbRequest;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Threads;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDeviceInfo;
import org.mockito.Mockito;
import org.mockito.invocation.InvocationOnMock;

/**
 * Android's USB classes as Mockito fakes over the simulator, with the traits that their documentation gives: a failure
 * has no reason, a request is cut at 16384 bytes, and {@code requestWait} ends only when a request does.
 */
public final class FakeAndroid {
    private static final int MAX_REQUEST_SIZE = 16_384;

    private final Simulator simulator;
    private final Map<UsbDeviceInfo, UsbDevice> devices = new ConcurrentHashMap<>();
    private final Map<UsbDevice, org.ccid4j.usb.UsbDevice> behind = new ConcurrentHashMap<>();
    private final Map<UsbEndpoint, org.ccid4j.usb.UsbEndpoint> endpoints = new ConcurrentHashMap<>();
    private final Map<UsbDeviceConnection, Handle> handles = new ConcurrentHashMap<>();
    volatile boolean permitted = true;

    private interface Behaviour {
        Object answer(String method, InvocationOnMock call) throws Exception;
    }

    public FakeAndroid(Simulator simulator) {
        this.simulator = simulator;
    }

    public AndroidUsbBus bus() {
        UsbManager manager = fake(UsbManager.class, (method, call) -> switch (method) {
            case "getDeviceList" -> deviceList();
            case "hasPermission" -> permitted;
            case "openDevice" -> open(behind.get(call.<UsbDevice>getArgument(0)));
            default -> unexpected(method);
        });
        return new AndroidUsbBus(manager, () -> fake(UsbRequest.class, new Request()));
    }

    private HashMap<String, UsbDevice> deviceList() throws MalformedDataException {
        HashMap<String, UsbDevice> list = new HashMap<>();
        for (org.ccid4j.usb.UsbDevice real : simulator.devices()) {
            List<org.ccid4j.usb.UsbInterface> interfaces = org.ccid4j.usb.UsbInterface.listOf(real.info());
            UsbDevice device = devices.computeIfAbsent(
                    real.info(),
                    info -> device(
                            info, interfaces.stream().map(this::usbInterface).toList()));
            behind.put(device, real);
            list.put(device.getDeviceName(), device);
        }
        return list;
    }

    private static UsbDevice device(UsbDeviceInfo info, List<UsbInterface> interfaces) {
        return fake(UsbDevice.class, (method, call) -> switch (method) {
            case "getDeviceName" -> "/dev/bus/usb/001/%03d".formatted(info.address());
            case "getDeviceId" -> 1000 + info.address();
            case "getInterfaceCount" -> interfaces.size();
            case "getInterface" -> interfaces.get(call.<Integer>getArgument(0));
            default -> unexpected(method);
        });
    }

    private UsbInterface usbInterface(org.ccid4j.usb.UsbInterface real) {
        return fake(UsbInterface.class, (method, call) -> switch (method) {
            case "getId" -> real.number();
            case "getInterfaceClass" -> real.interfaceClass();
            case "getEndpointCount" -> real.endpoints().size();
            case "getEndpoint" -> endpoint(real.endpoints().get(call.<Integer>getArgument(0)));
            default -> unexpected(method);
        });
    }

    private UsbEndpoint endpoint(org.ccid4j.usb.UsbEndpoint real) {
        UsbEndpoint endpoint = fake(
                UsbEndpoint.class, (method, call) -> method.equals("getAddress") ? real.address() : unexpected(method));
        endpoints.put(endpoint, real);
        return endpoint;
    }

    private UsbDeviceConnection open(org.ccid4j.usb.UsbDevice real) {
        try {
            Handle handle = new Handle(real, real.open());
            UsbDeviceConnection connection = fake(UsbDeviceConnection.class, handle);
            handles.put(connection, handle);
            return connection;
        } catch (ReaderException e) {
            return null;
        }
    }

    private static <T> T fake(Class<T> type, Behaviour behaviour) {
        return Mockito.mock(type, Mockito.withSettings().stubOnly().defaultAnswer(call -> {
            String method = call.getMethod().getName();
            return method.equals("toString") || method.equals("finalize")
                    ? type.getSimpleName()
                    : behaviour.answer(method, call);
        }));
    }

    private static Object unexpected(String what) {
        throw new AssertionError("unexpected: " + what);
    }

    private final class Handle implements Behaviour {
        private final org.ccid4j.usb.UsbDevice device;
        private final UsbConnection connection;
        private final BlockingQueue<UsbRequest> finished = new LinkedBlockingQueue<>();
        private final AtomicInteger unreaped = new AtomicInteger();
        private volatile boolean closed;

        Handle(org.ccid4j.usb.UsbDevice device, UsbConnection connection) {
            this.device = device;
            this.connection = connection;
        }

        @Override
        public Object answer(String method, InvocationOnMock call) throws InterruptedException {
            assertFalse(closed, method + " on a closed connection");
            try {
                switch (method) {
                    case "getRawDescriptors":
                        return device.info().descriptors().toArray();
                    case "claimInterface":
                        assertTrue(call.<Boolean>getArgument(1), "only a forced claim detaches a kernel driver");
                        connection.claim(call.<UsbInterface>getArgument(0).getId());
                        return true;
                    case "releaseInterface":
                        return true;
                    case "controlTransfer":
                        return control(call);
                    case "requestWait":
                        assertTrue(unreaped.get() > 0, "this wait could never end");
                        UsbRequest request = finished.take();
                        unreaped.decrementAndGet();
                        return request;
                    case "close":
                        assertEquals(0, unreaped.get(), "requests that the kernel still has");
                        closed = true;
                        connection.close();
                        return null;
                    default:
                        return unexpected(method);
                }
            } catch (ReaderException e) {
                return method.equals("controlTransfer") ? (Object) (-1) : (Object) false;
            }
        }

        private int control(InvocationOnMock call) throws ReaderException {
            int millis = call.getArgument(6);
            assertTrue(millis > 0, "0 means for ever");
            ControlRequest request = new ControlRequest(
                    call.getArgument(0), call.getArgument(1), call.getArgument(2), call.getArgument(3));
            return connection.control(request, call.getArgument(4), Duration.ofMillis(millis));
        }
    }

    private final class Request implements Behaviour {
        private Handle handle;
        private org.ccid4j.usb.UsbEndpoint endpoint;
        private Thread kernel;

        @Override
        public Object answer(String method, InvocationOnMock call) {
            switch (method) {
                case "initialize" -> {
                    handle = handles.get(call.<UsbDeviceConnection>getArgument(0));
                    endpoint = endpoints.get(call.<UsbEndpoint>getArgument(1));
                }
                case "queue" -> {
                    if (!simulator.devices().contains(handle.device)) {
                        return false;
                    }
                    handle.unreaped.incrementAndGet();
                    UsbRequest request = (UsbRequest) call.getMock();
                    ByteBuffer buffer = call.getArgument(0);
                    int length = Math.min(call.<Integer>getArgument(1), MAX_REQUEST_SIZE);
                    kernel = Threads.start("fake kernel", () -> {
                        buffer.position(move(buffer, length));
                        handle.finished.add(request);
                    });
                }
                case "cancel" -> kernel.interrupt();
                default -> {
                    return method.equals("close") ? null : unexpected(method);
                }
            }
            return true;
        }

        private int move(ByteBuffer buffer, int length) {
            try {
                if (endpoint.isIn()) {
                    return handle.connection.read(endpoint, buffer.array(), Deadline.FOREVER);
                }
                handle.connection.write(endpoint, Arrays.copyOf(buffer.array(), length), Deadline.FOREVER);
                return length;
            } catch (ReaderException e) {
                return 0;
            }
        }
    }
}
