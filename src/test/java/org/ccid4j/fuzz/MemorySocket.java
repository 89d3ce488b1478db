package org.ccid4j.fuzz;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import org.ccid4j.Bytes;

/** A connection whose peer sends given bytes and hangs up. It touches no network. */
public final class MemorySocket extends Socket {
    private final InputStream in;
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    public MemorySocket(Bytes fromPeer) {
        this.in = new ByteArrayInputStream(fromPeer.toArray());
    }

    public Bytes sent() {
        return Bytes.of(out.toByteArray());
    }

    @Override
    public InputStream getInputStream() {
        return in;
    }

    @Override
    public OutputStream getOutputStream() {
        return out;
    }

    @Override
    public void setSoTimeout(int millis) {}

    @Override
    public void setTcpNoDelay(boolean on) {}

    @Override
    public void setKeepAlive(boolean on) {}
}
