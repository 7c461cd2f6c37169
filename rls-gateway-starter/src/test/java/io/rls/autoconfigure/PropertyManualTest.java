package io.rls.autoconfigure;

import io.rls.testing.PropertyManual;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class PropertyManualTest {

    @Test
    void theManualListsEveryPropertyWithItsDefaultAndDescription() throws IOException {
        PropertyManual.assertListsThisModule();
    }
}
