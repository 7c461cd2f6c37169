package io.rls.autoconfigure;

import io.rls.source.RuleSource;
import java.util.function.Consumer;
import org.springframework.context.annotation.Bean;

/** The manual's example of a rule source. */
class ExampleSource {

    /** Stands for an application's own table of rules. */
    interface RuleTable {
        String document();

        void onChange(Consumer<String> listener);
    }

    @Bean
    RuleSource database(RuleTable table) {
        return new RuleSource() {
            @Override
            public String name() {
                return "database";
            }

            @Override
            public void start(Receiver receiver) {
                receiver.accept(table.document());
                table.onChange(receiver::accept);
            }
        };
    }
}
