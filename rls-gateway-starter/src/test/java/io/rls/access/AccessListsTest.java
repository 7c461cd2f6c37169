package io.rls.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.rls.testing.TestClock;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AccessListsTest {

    private final TestClock clock = new TestClock();

    @ParameterizedTest
    @CsvSource({
        "192.0.2.7, 192.0.2.7",
        "192.000.002.007, 192.0.2.7",
        "::ffff:192.0.2.7, 192.0.2.7",
        "::FFFF:C000:207, 192.0.2.7",
        "2001:0DB8:0:0:0:0:0:1, 2001:db8::1",
        "fe80::1%eth0, fe80::1",
        "10.1.2.3/8, 10.0.0.0/8",
        "0.0.0.0/0, 0.0.0.0/0",
        "2001:db8::ff/32, 2001:db8::/32"
    })
    void everySpellingHasOneCanonicalForm(String written, String canonical) {
        assertThat(AddressRange.parse(written)).hasToString(canonical).isEqualTo(AddressRange.parse(canonical));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "example.com", "1.2.3", "1.2.3.4.5", "256.1.1.1", "1.2.3.*", "1.2.3.4/33", "::/129", ":::"})
    void whatIsNoRangeIsRefused(String written) {
        assertThatIllegalArgumentException().isThrownBy(() -> AddressRange.parse(written));
    }

    @Test
    void anIpv6ClientIsCountedByItsPrefix() {
        assertThat(Address.parse("2001:db8:1:2:3:4:5:6").counted(64)).isEqualTo("2001:db8:1:2::");
        assertThat(Address.parse("2001:db8:1:2:3:4:5:6").counted(48)).isEqualTo("2001:db8:1::");
        assertThat(Address.parse("192.0.2.7").counted(48)).isEqualTo("192.0.2.7");
    }

    @Test
    void theBlacklistIsAskedFirstUntilItsEntryExpires() {
        AccessLists lists =
                new AccessLists(clock, List.of(AddressRange.parse("::/0")), List.of(AddressRange.parse("10.0.0.0/8")));
        lists.stored(IpList.BLACKLIST).put(AddressRange.parse("10.1.0.0/16"), clock.millis() + 1000);
        assertThat(lists.listOf(Address.parse("10.1.2.3"))).isEqualTo(IpList.BLACKLIST);
        assertThat(lists.listOf(Address.parse("2001:db8::1"))).isEqualTo(IpList.BLACKLIST);
        assertThat(lists.listOf(Address.parse("11.1.2.3")))
                .as("::/0 is not IPv4")
                .isNull();
        clock.advance(1000);
        assertThat(lists.listOf(Address.parse("10.1.2.3"))).isEqualTo(IpList.WHITELIST);
    }

    @Test
    void expiriesFollowRedissClockNotTheNodes() {
        AccessLists lists = new AccessLists(clock, List.of(), List.of());
        long redisNow = clock.millis() - 5000;
        lists.alignClock(redisNow);
        lists.redlist().put("pest", redisNow + 1000);
        assertThat(lists.isRedlisted("pest")).isTrue();
        clock.advance(1000);
        assertThat(lists.isRedlisted("pest")).isFalse();
    }
}
