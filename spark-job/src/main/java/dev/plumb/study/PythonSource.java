package dev.plumb.study;

import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * What a worker needs to load a Python function.
 *
 * @param files by relative path, for the worker's folder
 * @param file the one that defines the function, or that holds it pickled
 * @param version of the Python that pickled it, such as 3.12; empty if the file is source
 * @param text the source of a pickled function, if it is known
 * @param interpreters the first of these that a machine has is used
 * @param path where its imports may be found
 * @param folder where it runs, on a machine that has that folder; empty for the worker's own
 * @param environment variables that it is given, besides the executor's
 */
public record PythonSource(
        Map<String, byte[]> files,
        String file,
        String name,
        String version,
        String text,
        List<String> interpreters,
        List<String> path,
        String folder,
        Map<String, String> environment)
        implements Serializable {}
