package io.rls.source;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NacosBackOffTest {

    @ParameterizedTest
    @CsvSource({"5000,0,5000", "5000,1,5000", "5000,2,10000", "5000,3,15000", "1,64,15000", "60000,5,60000"})
    void pausesDoubleUpToACapAndNeverFallBelowTheInterval(long intervalMs, int failures, long pauseMs) {
        assertThat(NacosSource.pauseMs(intervalMs, failures)).isEqualTo(pauseMs);
    }
}
