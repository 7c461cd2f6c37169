spring:
  application:
    name: rls-admin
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

management:
  endpoints:
    web:
      exposure:
        include: health, prometheus, rls
  health:
    redis:
      # The service answers by the fail policy while Redis is away, so it must stay in rotation.
      enabled: false
