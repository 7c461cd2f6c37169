package example;

import io.rls.limit.RateLimiter;
import java.util.Map;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** A gateway that also calls the limiter itself, and writes JSON with its own mapper. */
@SpringBootApplication
@RestController
public class Gateway {

    record Answer(boolean isAllowed, long unitsLeft) {}

    private final RateLimiter limiter;

    Gateway(RateLimiter limiter) {
        this.limiter = limiter;
    }

    public static void main(String[] args) {
        SpringApplication.run(Gateway.class, args);
    }

    @GetMapping("/own")
    Mono<Answer> own() {
        return limiter.check("export", Map.of("user_id", "ann"), 5)
                .map(decision -> new Answer(decision.allowed(), decision.remaining()));
    }
}
