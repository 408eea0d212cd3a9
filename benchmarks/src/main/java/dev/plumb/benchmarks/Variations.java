package dev.plumb.benchmarks;

import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import java.lang.reflect.RecordComponent;
import java.util.Set;
import java.util.TreeSet;

/** Changes one number of a policy by its name. */
final class Variations {
    private Variations() {}

    /** A record with a change such as leaders=1 made to it, or to a record within it. */
    static <T extends Record> T of(T policy, String change) {
        String[] sides = change.split("=", 2);
        if (sides.length < 2) {
            throw new InputException(Text.quote(change) + " is not of the form name=number");
        }
        Set<String> names = new TreeSet<>();
        @SuppressWarnings("unchecked")
        T changed = (T) changed(policy, sides[0], Double.parseDouble(sides[1]), names);
        if (!names.contains(sides[0])) {
            throw new InputException(
                    "no policy has " + Text.quote(sides[0]) + "; there are " + String.join(", ", names));
        }
        return changed;
    }

    private static Object changed(Record policy, String name, double value, Set<String> names) {
        RecordComponent[] components = policy.getClass().getRecordComponents();
        Object[] values = new Object[components.length];
        try {
            for (int k = 0; k < values.length; k++) {
                values[k] = components[k].getAccessor().invoke(policy);
                if (values[k] instanceof Record inner) {
                    values[k] = changed(inner, name, value, names);
                } else {
                    names.add(components[k].getName());
                }
                if (components[k].getName().equals(name)) {
                    values[k] = values[k] instanceof Integer ? (Object) (int) value : (Object) value;
                }
            }
            return policy.getClass().getConstructors()[0].newInstance(values);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
