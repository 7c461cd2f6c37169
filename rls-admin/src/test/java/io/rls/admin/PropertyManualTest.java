package io.rls.admin;

import io.rls.testing.PropertyManual;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class PropertyManualTest {

    @Test
    void theManualListsEveryPropertyWithItsDefaultAndDescription() throws IOException {
        PropertyManual.assertListsThisModule();
    }
}
