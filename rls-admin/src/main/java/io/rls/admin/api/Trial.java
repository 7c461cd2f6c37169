package io.rls.admin.api;

import io.rls.access.AccessLists;
import io.rls.access.Address;
import io.rls.access.IpList;
import io.rls.limit.Check;
import io.rls.limit.Costs;
import io.rls.rule.CompiledRule;
import io.rls.rule.Dimensions;
import io.rls.rule.Fingerprint;
import io.rls.rule.OnMissing;
import io.rls.rule.RuleSnapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Sorts every rule into those that a gateway would apply to one request, and those it would not. */
final class Trial {

    /** @param dims what names the same counter in a call of usage or reset */
    record Hit(Check check, long cost, Map<String, String> dims) {}

    final List<Hit> hits = new ArrayList<>();
    final List<Skip> skips = new ArrayList<>();

    /** The name of the IP list that decides for the request, if one does. */
    final @Nullable String ipList;

    private final TrialRequest request;
    private final NamedRules rules;
    private final AccessLists lists;
    private final Address caller;

    Trial(TrialRequest request, Address caller, RuleSnapshot snapshot, NamedRules rules, AccessLists lists) {
        this.request = request;
        this.caller = caller;
        this.rules = rules;
        this.lists = lists;
        Dimensions dimensions = rules.dimensions(request.dims(), caller);
        IpList list = lists.listOf(Objects.requireNonNull(Address.parse(addressOf(dimensions))));
        this.ipList = list == null ? null : list.name().toLowerCase(Locale.ROOT);

        CompiledRule floor = snapshot.redlistRule();
        List<Hit> redlisted = ipList == null ? redlisted(floor, dimensions) : List.of();
        for (CompiledRule rule : snapshot.rules()) {
            Skip skip = Skip.byRequestLine(rule, request);
            if (skip == null) {
                judge(rule);
            } else if (rule != floor || redlisted.isEmpty()) {
                skips.add(skip);
            }
        }
        hits.addAll(redlisted);
        skips.sort(Skip.NEAREST_FIRST);
    }

    private void judge(CompiledRule rule) {
        Dimensions dimensions = rules.dimensions(request.dimsUnder(rule), caller);
        Skip skip = ipList != null
                ? Skip.nearMiss(rule, "the address is on the " + ipList)
                : Skip.byClient(rule, dimensions);
        if (skip != null) {
            skips.add(skip);
            return;
        }
        Check check = Check.of(rule, dimensions, 0, OnMissing.IP);
        if (check == null) {
            skips.add(Skip.nearMiss(
                    rule, "the request lacks " + Dims.missing(rule, dimensions) + ", and onMissing is skip"));
        } else {
            hits.add(new Hit(check, Costs.of(rule, request.method(), request.path(), lists), dimsOf(rule, dimensions)));
        }
    }

    /** The address is always among them, since it stands in for what is missing. */
    private Map<String, String> dimsOf(CompiledRule rule, Dimensions dimensions) {
        Map<String, String> dims = new TreeMap<>(Map.of(Dimensions.IP, addressOf(dimensions)));
        for (String name : rule.dimensionsRead()) {
            String value = dimensions.value(name);
            if (value != null) {
                // The normal form of a path is already decoded, and must not be decoded again.
                dims.put(keyOf(name, dimensions), name.equals(Dims.ROUTE) ? request.sentPath() : value);
            }
        }
        return dims;
    }

    private static String keyOf(String dimension, Dimensions dimensions) {
        if (!dimension.equals(Dimensions.CLIENT)) {
            return dimension;
        }
        return switch (dimensions.clientKind()) {
            case USER -> Dimensions.USER_ID;
            case API_KEY -> Dimensions.API_KEY;
            case IP -> Dimensions.IP;
        };
    }

    /** A gateway adds the redlist's rule once for each of the client's identities that is listed. */
    private List<Hit> redlisted(CompiledRule floor, Dimensions dimensions) {
        List<Hit> found = new ArrayList<>();
        if (!floor.rule().enforcement().enabled() || floor.mismatch(dimensions) != null) {
            return found;
        }
        for (String identity : List.of(Dimensions.USER_ID, Dimensions.API_KEY, Dimensions.IP)) {
            String id = dimensions.value(identity);
            boolean byPrefix = identity.equals(Dimensions.IP)
                    && lists.isRedlisted(Objects.requireNonNull(dimensions.countedAddress()));
            if (id != null && (byPrefix || lists.isRedlisted(id))) {
                found.add(new Hit(redlistCounter(floor, identity, dimensions), 1, Map.of(identity, id)));
            }
        }
        return found;
    }

    /** The counter that a gateway keeps for a redlisted client, whatever the {@code dims} of the redlist's rule. */
    static Check redlistCounter(CompiledRule floor, String identity, Dimensions dimensions) {
        Fingerprint.Builder values = Fingerprint.builder();
        Check.addValue(values, identity, dimensions);
        return Check.on(floor, values.build(), floor, floor.limitFor(dimensions), 0);
    }

    private static String addressOf(Dimensions dimensions) {
        return Objects.requireNonNull(dimensions.value(Dimensions.IP));
    }
}
