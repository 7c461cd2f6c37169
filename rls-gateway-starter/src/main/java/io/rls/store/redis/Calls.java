package io.rls.store.redis;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Groups jobs into script calls. On a Cluster a call has one partition. */
final class Calls {

    /** Keeps one call to about a millisecond of Redis's time. */
    private static final int CHARGES_A_CALL = 128;

    private static final class Call {
        final List<Job> jobs = new ArrayList<>();
        int charges;
    }

    private final boolean clustered;
    private final List<List<Job>> calls = new ArrayList<>();
    private final Map<Integer, Call> filling = new HashMap<>();

    Calls(boolean clustered) {
        this.clustered = clustered;
    }

    void add(Job job) {
        if (job.company != Job.Company.ANY) {
            calls.add(List.of(job));
            return;
        }
        int group = clustered ? job.partition : 0;
        Call call = filling.get(group);
        if (call == null || call.charges >= CHARGES_A_CALL) {
            call = new Call();
            filling.put(group, call);
            calls.add(call.jobs);
        }
        call.jobs.add(job);
        call.charges += job.charges.size();
    }

    List<List<Job>> all() {
        return calls;
    }
}
