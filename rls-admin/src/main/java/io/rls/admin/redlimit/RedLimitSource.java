package io.rls.admin.redlimit;

import io.rls.source.RuleRegistry;
import io.rls.source.SourceRank;
import java.util.Optional;
import org.springframework.stereotype.Component;

/** Puts the scopes of RedLimit's file in force, where there is a file. */
@Component
final class RedLimitSource {

    RedLimitSource(Optional<RedLimitFile> file, RuleRegistry registry) {
        file.ifPresent(read ->
                registry.register(RedLimitFile.SOURCE, SourceRank.REDLIMIT).update(read.rules(), read.version()));
    }
}
