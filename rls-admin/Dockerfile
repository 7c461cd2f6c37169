# Not run by CI. From the project's root, after `mvn package`: docker build -t rls-admin rls-admin
# The service listens beyond loopback only with a token: pass RLS_ADMIN_TOKEN.
FROM eclipse-temurin:17-jre
WORKDIR /app
COPY target/rls-admin.jar rls-admin.jar
USER 10001
EXPOSE 8080
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=70", "-Duser.home=/tmp", "-jar", "rls-admin.jar"]
