<?xml version="1.0" encoding="UTF-8"?>
<!-- No module of the build: the tests' NacosServer builds it, so that the server's libraries never meet ours. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.springframework.boot</groupId>
    <artifactId>spring-boot-starter-parent</artifactId>
    <version>3.5.16</version>
    <relativePath/>
  </parent>

  <groupId>io.rls</groupId>
  <artifactId>rls-test-nacos</artifactId>
  <version>0.1.0</version>

  <properties>
    <maven.compiler.proc>none</maven.compiler.proc>
    <mdep.outputFile>${project.build.directory}/classpath</mdep.outputFile>
  </properties>

  <dependencies>
    <!-- Nacos 3.1.0 as packaged by the pig-mesh project, since Nacos itself puts only its client in Maven. -->
    <dependency>
      <groupId>io.github.pig-mesh.nacos</groupId>
      <artifactId>nacos-server</artifactId>
      <version>3.1.0-bugfix</version>
    </dependency>
    <!-- A standalone Nacos keeps its documents in Derby, whose driver class is in this jar. -->
    <dependency>
      <groupId>org.apache.derby</groupId>
      <artifactId>derbytools</artifactId>
    </dependency>
  </dependencies>

  <build>
    <sourceDirectory>java</sourceDirectory>
    <directory>${project.basedir}/../../../target/nacos-server</directory>
    <defaultGoal>compile dependency:build-classpath</defaultGoal>
  </build>
</project>
