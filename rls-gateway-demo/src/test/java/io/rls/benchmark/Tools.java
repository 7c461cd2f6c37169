package io.rls.benchmark;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Finds the programs that the HTTP rows need. */
final class Tools {
    private Tools() {}

    /** Debian keeps nginx in a folder that is on root's PATH only. */
    static String find(String name) {
        return Stream.concat(Stream.of(System.getenv("PATH").split(File.pathSeparator)), Stream.of("/usr/sbin"))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .map(path -> path.toAbsolutePath().toString())
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(
                        "This row needs " + name + " on PATH. On Debian: apt-get install wrk nginx-light"));
    }
}
