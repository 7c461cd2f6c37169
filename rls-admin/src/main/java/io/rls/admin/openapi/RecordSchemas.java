package io.rls.admin.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import io.swagger.v3.core.converter.AnnotatedType;
import io.swagger.v3.core.converter.ModelConverter;
import io.swagger.v3.core.converter.ModelConverterContext;
import io.swagger.v3.core.util.Json31;
import io.swagger.v3.oas.models.Components;
import io.swagger.v3.oas.models.media.JsonSchema;
import io.swagger.v3.oas.models.media.Schema;
import java.lang.reflect.RecordComponent;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Describes a record by its types: a component is required unless it is nullable, and a JSON tree is a rule. */
@Component
final class RecordSchemas implements ModelConverter {

    static final String RULE = "Rule";

    @Override
    public @Nullable Schema<?> resolve(
            AnnotatedType type, ModelConverterContext context, Iterator<ModelConverter> chain) {
        Class<?> raw = Json31.mapper().constructType(type.getType()).getRawClass();
        if (JsonNode.class.isAssignableFrom(raw)) {
            return new JsonSchema().$ref(Components.COMPONENTS_SCHEMAS_REF + RULE);
        }
        Schema<?> schema = chain.hasNext() ? chain.next().resolve(type, context, chain) : null;
        if (schema != null && raw.isRecord()) {
            Schema<?> model = schema.get$ref() == null
                    ? schema
                    : context.getDefinedModels().get(schema.get$ref().replace(Components.COMPONENTS_SCHEMAS_REF, ""));
            if (model != null && model.getProperties() != null && model.getRequired() == null) {
                for (RecordComponent component : raw.getRecordComponents()) {
                    describe(model, component);
                }
            }
        }
        return schema;
    }

    private static void describe(Schema<?> model, RecordComponent component) {
        String name = component.getName();
        Schema<?> property = model.getProperties().get(name);
        if (property == null) {
            return;
        }
        if (!component.getAnnotatedType().isAnnotationPresent(Nullable.class)) {
            model.addRequiredItem(name);
        } else if (property.get$ref() != null) {
            model.addProperty(name, new JsonSchema().anyOf(List.of(property, new JsonSchema().types(Set.of("null")))));
        } else if (property.getTypes() != null) {
            property.addType("null");
        }
    }

    @Override
    public boolean isOpenapi31() {
        return true;
    }
}
