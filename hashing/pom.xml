<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.tenon</groupId>
    <artifactId>tenon-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
    <relativePath>../pom.xml</relativePath>
  </parent>

  <artifactId>tenon-hashing</artifactId>
  <description>Key encoding, hash functions and hash tables</description>

  <properties>
    <tenon.module>dev.tenon.hashing</tenon.module>
    <!-- A second run, below, takes the path that users get. -->
    <tenon.test.flags>-Dtenon.checked=true -Dtenon.simd=false -Dtenon.unsafe=false -Dtenon.accelerator=false</tenon.test.flags>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.tenon</groupId>
      <artifactId>tenon-memory</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.tenon</groupId>
      <artifactId>tenon-accelerator</artifactId>
    </dependency>
    <dependency>
      <groupId>net.openhft</groupId>
      <artifactId>zero-allocation-hashing</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <execution>
            <id>simd-unchecked</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>${tenon.jvm.flags} -Dtenon.simd=true -Dtenon.accelerator=true</argLine>
              <includes>
                <include>*Test</include>
              </includes>
              <reportNameSuffix>simd-unchecked</reportNameSuffix>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
