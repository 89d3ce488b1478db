package org.ccid4j.internal;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/** Writes files that may hold keys: readable by their owner alone, and put in place in one step. */
public final class PrivateFile {
    private PrivateFile() {}

    /** Replaces {@code file}, or what it links to. After a crash it holds either the old content or the new. */
    public static void write(Path file, byte[] content) throws IOException {
        Path target = requireWritable(file);
        Path draft = draftBeside(target);
        try {
            Files.write(draft, content, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
            Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw new IOException(
                    Text.printable("Cannot write " + file + ", which is unchanged: " + e.getMessage()), e);
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    /** Replaces {@code file} with an empty one and opens it, for content that grows, such as a trace. */
    public static OutputStream create(Path file) throws IOException {
        write(file, new byte[0]);
        return Files.newOutputStream(file);
    }

    /** Fails now if {@link #write} would be refused. Returns the path with its links followed. */
    public static Path requireWritable(Path file) throws IOException {
        String name = file.toString();
        boolean exists = Files.exists(file);
        if (exists && !Files.isRegularFile(file)) {
            throw new FileSystemException(name, null, "is not a regular file");
        }
        Path target = exists ? file.toRealPath() : file.toAbsolutePath();
        Path folder = target.getParent();
        if (folder == null || !Files.isDirectory(folder)) {
            throw new NoSuchFileException(name, null, "its folder does not exist");
        }
        if (!Files.isWritable(folder) || (exists && !Files.isWritable(target))) {
            throw new AccessDeniedException(name, null, "no permission to write it");
        }
        return target;
    }

    /** A temporary file is created with mode 600 wherever the file system has modes. */
    private static Path draftBeside(Path target) throws IOException {
        return Files.createTempFile(target.getParent(), ".ccid4j", ".tmp");
    }
}
