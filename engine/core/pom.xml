<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.tenon</groupId>
    <artifactId>tenon-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>tenon-core</artifactId>
  <description>The join engine and its public API</description>

  <properties>
    <tenon.module>dev.tenon.engine</tenon.module>
    <!-- A second run, below, takes SIMD without the accelerator. Agrona's buffers need the opened package. -->
    <tenon.test.flags>-Dtenon.checked=true -Dtenon.simd=false -Dtenon.accelerator=true ${agrona.flags}</tenon.test.flags>
    <agrona.flags>--add-opens java.base/jdk.internal.misc=ALL-UNNAMED</agrona.flags>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.tenon</groupId>
      <artifactId>tenon-hashing</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.tenon</groupId>
      <artifactId>tenon-spill</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-statistics-distribution</artifactId>
    </dependency>
    <dependency>
      <groupId>org.jctools</groupId>
      <artifactId>jctools-core-jdk11</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.duckdb</groupId>
      <artifactId>duckdb_jdbc</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.openjdk.jcstress</groupId>
      <artifactId>jcstress-core</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.code-intelligence</groupId>
      <artifactId>jazzer-junit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-testCompile</id>
            <configuration>
              <annotationProcessorPaths combine.children="append">
                <path>
                  <groupId>org.openjdk.jcstress</groupId>
                  <artifactId>jcstress-core</artifactId>
                  <version>${jcstress.version}</version>
                </path>
              </annotationProcessorPaths>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- The property suite again, with SIMD, unchecked memory and no accelerator. -Dtest would override the choice of tests. -->
    <profile>
      <id>every-path</id>
      <activation>
        <property>
          <name>!test</name>
        </property>
      </activation>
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
                  <argLine>${tenon.jvm.flags} ${agrona.flags} -Dtenon.simd=true -Dtenon.accelerator=false</argLine>
                  <includes>
                    <include>JoinPropertyTest</include>
                    <include>ConcurrencyTest</include>
                  </includes>
                  <reportNameSuffix>simd-unchecked</reportNameSuffix>
                  <systemPropertyVariables>
                    <tenon.skipped>${tenon.skipped}/${project.artifactId}-simd.txt</tenon.skipped>
                  </systemPropertyVariables>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
