# Rules from Nacos, above those in application.yml. Name the server with spring.cloud.nacos.server-addr (127.0.0.1:8848).
rls:
  nacos:
    data-id: rls-rules.yaml
