package io.rls.store.redis;

import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.output.ByteArrayOutput;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.Command;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.CommandType;
import java.util.List;

/** Jobs as one script call, and its reply as their outcomes. */
abstract sealed class Batch permits PlainBatch, MixedBatch {

    final List<Job> jobs;
    final long sentNanos = System.nanoTime();

    Batch(List<Job> jobs) {
        this.jobs = jobs;
    }

    /**
     * @param withSource for a server that may not have the script
     * @param timeMs 0 for Redis's clock
     */
    final AsyncCommand<byte[], byte[], byte[]> command(Script script, boolean withSource, long timeMs) {
        CommandArgs<byte[], byte[]> args =
                new CommandArgs<>(ByteArrayCodec.INSTANCE).add(withSource ? script.source : script.digest);
        addArguments(args, timeMs);
        CommandType type = withSource ? CommandType.EVAL : CommandType.EVALSHA;
        return new AsyncCommand<>(new Command<>(type, new ByteArrayOutput<>(ByteArrayCodec.INSTANCE), args));
    }

    /** Adds the count of keys, the keys and the script's arguments. */
    abstract void addArguments(CommandArgs<byte[], byte[]> args, long timeMs);

    /**
     * Resolves the charges of every job that still waits, from a reply whose time has been read.
     *
     * @return the jobs for which the script did nothing, and which need a {@link MixedBatch}
     */
    abstract List<Job> resolve(Numbers.Reader reply, long nowMs);
}
