package io.rls.admin.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;

import com.microsoft.playwright.BrowserContext;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.AriaRole;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** One operator's view of the console, which finds things by the names that a screen reader would give. */
final class Tab implements AutoCloseable {

    /** Chromium logs every refusal of the API, also those that the console expects and explains. */
    private static final Pattern REFUSAL =
            Pattern.compile("Failed to load resource: .* status of (400|401|404|412|500)");

    final Page page;

    /** Uncaught errors, policy violations, missing files and calls to anywhere else. */
    final List<String> faults = new ArrayList<>();

    private final BrowserContext profile;
    private final String home;

    Tab(BrowserContext profile, String home) {
        this.profile = profile;
        this.home = home;
        page = profile.newPage();
        page.onPageError(faults::add);
        page.onConsoleMessage(message -> {
            boolean expected = REFUSAL.matcher(message.text()).lookingAt()
                    && message.location().startsWith(home + "v1/");
            if (message.type().equals("error") && !expected) {
                faults.add(message.text() + " at " + message.location());
            }
        });
        page.onRequest(request -> {
            if (!request.url().startsWith(home)) {
                faults.add("asked for " + request.url());
            }
        });
    }

    void open(String fragment) {
        page.navigate(home + "#" + fragment);
    }

    void signIn(String token) {
        field("Token").fill(token);
        field("Token").press("Enter");
    }

    Locator field(String label) {
        return page.getByLabel(label, new Page.GetByLabelOptions().setExact(true));
    }

    Locator named(AriaRole role, String name) {
        return page.getByRole(role, new Page.GetByRoleOptions().setName(name).setExact(true));
    }

    void press(String button) {
        named(AriaRole.BUTTON, button).click();
    }

    Locator card(String title) {
        return named(AriaRole.REGION, title);
    }

    Locator rows() {
        return page.locator("tbody tr");
    }

    void sees(String text) {
        assertThat(page.getByText(text)
                        .filter(new Locator.FilterOptions().setVisible(true))
                        .first())
                .isVisible();
    }

    @Override
    public void close() {
        profile.close();
    }
}
