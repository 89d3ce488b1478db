package org.ccid4j.fuzz;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.ccid4j.ReaderException;

/** One use of the API. */
interface Call {
    void run() throws ReaderException;

    /** Each public method without parameters that talks to the reader, so that none is forgotten. */
    static List<Call> withoutParameters(Object... parts) {
        List<Call> calls = new ArrayList<>();
        for (Object part : parts) {
            for (Method method : Methods.WITHOUT_PARAMETERS.get(part.getClass())) {
                calls.add(() -> invoke(part, method));
            }
        }
        return calls;
    }

    private static void invoke(Object part, Method method) throws ReaderException {
        try {
            Target.assertPrintable(String.valueOf(method.invoke(part)));
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof ReaderException typed) {
                throw typed;
            }
            throw new AssertionError(method.getName() + " threw " + e.getCause(), e.getCause());
        } catch (IllegalAccessException e) {
            throw new AssertionError(e);
        }
    }

    /** Looks methods up once, and in a fixed order. */
    final class Methods extends ClassValue<List<Method>> {
        private static final Methods WITHOUT_PARAMETERS = new Methods();

        @Override
        protected List<Method> computeValue(Class<?> type) {
            return Stream.of(type.getMethods())
                    .filter(method -> method.getParameterCount() == 0 && !Modifier.isStatic(method.getModifiers()))
                    .filter(method -> List.of(method.getExceptionTypes()).contains(ReaderException.class))
                    .sorted(Comparator.comparing(Method::toString))
                    .toList();
        }
    }
}
