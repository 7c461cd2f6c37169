spring:
  application:
    name: rls-admin
    version: "@project.version@"
  main:
    banner-mode: "off"
  autoconfigure:
    exclude:
      # Tokens are the only credentials, so no user with a generated password is wanted.
      - org.springframework.boot.autoconfigure.security.reactive.ReactiveUserDetailsServiceAutoConfiguration
  data:
    redis:
      repositories:
        enabled: false

server:
  # A caller's address comes from rls.identity.trusted-proxies alone, in Kubernetes too.
  forward-headers-strategy: none

springdoc:
  default-produces-media-type: application/json
  paths-to-match: /v1/**, /limiting, /version, /redlist, /redrules
  writer-with-order-by-keys: true
  api-docs:
    enabled: true

management:
  observations:
    enable:
      # Timing each security filter would cost more than a decision does.
      spring.security: false
  endpoints:
    web:
      exposure:
        include: health, prometheus, rls
  health:
    redis:
      # The service answers by the fail policy while Redis is away, so it must stay in rotation.
      enabled: false
