# The gateway that the benchmark measures, in its own JVM and in the benchmark's. Rules come from rls.rules-file.
spring:
  main.banner-mode: "off"
  data.redis.repositories.enabled: false
  cloud.nacos.config:
    enabled: false
    import-check.enabled: false

logging.level.root: warn
management.endpoints.web.exposure.include: prometheus

rls:
  # A pause of a saturated machine should show as latency, and not end the run as an outage.
  redis.timeout: 10s
  identity:
    user-header: X-User-Id
    trusted-proxies: [127.0.0.1]
