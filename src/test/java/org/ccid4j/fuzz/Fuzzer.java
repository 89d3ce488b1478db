package org.ccid4j.fuzz;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;

/** Jazzer's entry point, which src/test/fuzz starts. Jazzer finds its methods by name. */
public final class Fuzzer {
    private static final AtomicReference<Throwable> UNCAUGHT = new AtomicReference<>();
    private static final int MEGABYTE = 1 << 20;
    private static final int FREE_HEAP = 32 * MEGABYTE;
    private static final List<byte[]> BALLAST = new ArrayList<>();
    private static Target target;

    private Fuzzer() {}

    /** Writes the seeds of the target that the first argument names into the folder that the second names. */
    public static void main(String[] arguments) throws Exception {
        Path folder = Files.createDirectories(Path.of(arguments[1]));
        List<Input> seeds = target(arguments[0]).seeds();
        for (int i = 0; i < seeds.size(); i++) {
            Files.write(folder.resolve("seed-" + i), seeds.get(i).encode().toArray());
        }
    }

    public static void fuzzerInitialize(String[] arguments) throws ReflectiveOperationException {
        target = target(arguments[0]);
        Thread.setDefaultUncaughtExceptionHandler((thread, error) -> UNCAUGHT.set(error));
        shrinkHeap();
    }

    /** Jazzer needs a large heap to start. Filling it afterwards makes an allocation that the input sized a finding. */
    private static void shrinkHeap() {
        Runtime runtime = Runtime.getRuntime();
        System.gc();
        long free = runtime.maxMemory() - runtime.totalMemory() + runtime.freeMemory();
        for (; free > FREE_HEAP; free -= MEGABYTE) {
            BALLAST.add(new byte[MEGABYTE]);
        }
    }

    public static void fuzzerTestOneInput(byte[] data) throws Throwable {
        target.run(Input.decode(data));
        Throwable onAnotherThread = UNCAUGHT.getAndSet(null);
        if (onAnotherThread != null) {
            throw onAnotherThread;
        }
    }

    static Target target(String className) throws ReflectiveOperationException {
        return (Target) Class.forName(className).getConstructor().newInstance();
    }
}
