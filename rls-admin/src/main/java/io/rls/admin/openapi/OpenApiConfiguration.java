package io.rls.admin.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import io.rls.admin.http.Failure;
import io.rls.admin.http.RedLimitFailure;
import io.rls.admin.http.Takes;
import io.swagger.v3.core.converter.AnnotatedType;
import io.swagger.v3.core.converter.ModelConverters;
import io.swagger.v3.core.converter.ResolvedSchema;
import io.swagger.v3.core.util.Json31;
import io.swagger.v3.oas.models.OpenAPI;
import io.swagger.v3.oas.models.Operation;
import io.swagger.v3.oas.models.info.Info;
import io.swagger.v3.oas.models.media.Content;
import io.swagger.v3.oas.models.media.MediaType;
import io.swagger.v3.oas.models.media.Schema;
import io.swagger.v3.oas.models.parameters.RequestBody;
import io.swagger.v3.oas.models.responses.ApiResponse;
import io.swagger.v3.oas.models.security.SecurityRequirement;
import io.swagger.v3.oas.models.security.SecurityScheme;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.springdoc.core.customizers.OpenApiCustomizer;
import org.springdoc.core.customizers.OperationCustomizer;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.io.ClassPathResource;
import org.springframework.web.server.WebFilter;
import reactor.core.scheduler.Schedulers;

/** Adds request bodies, errors and the token to the description. */
@Configuration(proxyBeanMethods = false)
class OpenApiConfiguration {

    private static final String TOKEN = "token";

    /** Met while single operations are described, and added to the whole at the end. */
    private final Map<String, Schema<?>> models = new ConcurrentHashMap<>();

    /** Springdoc builds the description on the thread that asks for it, and takes long over it. */
    @Bean
    WebFilter describeOffTheEventLoop() {
        return (exchange, chain) ->
                exchange.getRequest().getPath().pathWithinApplication().value().startsWith("/v3/")
                        ? chain.filter(exchange).subscribeOn(Schedulers.boundedElastic())
                        : chain.filter(exchange);
    }

    @Bean
    OperationCustomizer requestBodies() {
        return (operation, method) -> {
            Takes body = method.getMethodAnnotation(Takes.class);
            return body == null
                    ? operation
                    : operation.requestBody(new RequestBody().required(true).content(json(body.value())));
        };
    }

    @Bean
    OpenApiCustomizer errorsAndAccess(@Value("${spring.application.version:unknown}") String version) {
        return api -> {
            api.info(new Info().title("RLS Gateway admin service").version(version));
            api.getPaths().forEach((path, item) -> item.readOperations().forEach(call -> complete(path, call)));
            api.getComponents()
                    .addSecuritySchemes(
                            TOKEN,
                            new SecurityScheme().type(SecurityScheme.Type.HTTP).scheme("bearer"));
            models.forEach(api.getComponents()::addSchemas);
            addRuleSchema(api);
        };
    }

    private void complete(String path, Operation operation) {
        boolean admin = path.startsWith("/v1/");
        operation.setTags(List.of(admin ? "Admin" : "RedLimit"));
        Content failure = json(admin ? Failure.class : RedLimitFailure.class);
        operation
                .getResponses()
                .addApiResponse(
                        "default", new ApiResponse().description("Failure").content(failure));
        if (path.equals("/v1/allow")) {
            Content answer =
                    Objects.requireNonNull(operation.getResponses().get("200")).getContent();
            String description = "A denial under rls.admin.deny-status=429";
            operation
                    .getResponses()
                    .addApiResponse(
                            "429", new ApiResponse().description(description).content(answer));
        }
        if (!path.equals("/version")) {
            operation.addSecurityItem(new SecurityRequirement().addList(TOKEN));
        }
    }

    private Content json(Class<?> type) {
        ResolvedSchema resolved =
                ModelConverters.getInstance(true).resolveAsResolvedSchema(new AnnotatedType(type).resolveAsRef(true));
        resolved.referencedSchemas.forEach(models::put);
        return new Content().addMediaType("application/json", new MediaType().schema(resolved.schema));
    }

    /** The rule in the form that the API writes. It reads other spellings too. */
    private static void addRuleSchema(OpenAPI api) {
        try (InputStream text = new ClassPathResource("openapi-rule.json").getInputStream()) {
            for (Map.Entry<String, JsonNode> model :
                    Json31.mapper().readTree(text).properties()) {
                api.getComponents()
                        .addSchemas(model.getKey(), Json31.mapper().treeToValue(model.getValue(), Schema.class));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
