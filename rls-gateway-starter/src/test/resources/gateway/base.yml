server.address: 127.0.0.1
spring:
  main.banner-mode: off
  cloud.gateway.server.webflux.routes:
    - {id: rest, uri: "${upstream}", predicates: [Path=/**]}
# A long timeout, so that a busy machine is not taken for an outage.
rls.redis.timeout: 20s
