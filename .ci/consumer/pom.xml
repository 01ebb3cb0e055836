<?xml version="1.0" encoding="UTF-8"?>
<!-- A project that knows Tenon only by its installed artifacts. .ci/embedding builds and runs it. -->
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>example</groupId>
  <artifactId>consumer</artifactId>
  <version>1</version>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <maven.compiler.release>25</maven.compiler.release>
    <sources>main</sources>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>dev.tenon</groupId>
        <artifactId>tenon-bom</artifactId>
        <version>${tenon.version}</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>dev.tenon</groupId>
      <artifactId>tenon-core</artifactId>
    </dependency>
  </dependencies>

  <build>
    <sourceDirectory>src/${sources}/java</sourceDirectory>
    <plugins>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>3.5.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.16.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.11.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <version>3.6.2</version>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <outputFile>${project.build.directory}/shaded.jar</outputFile>
              <transformers>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ManifestResourceTransformer">
                  <mainClass>example.Main</mainClass>
                </transformer>
              </transformers>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.5.6</version>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <version>3.5.1</version>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>formats</id>
      <properties>
        <sources>formats</sources>
      </properties>
      <dependencies>
        <dependency>
          <groupId>dev.tenon</groupId>
          <artifactId>tenon-csv</artifactId>
        </dependency>
        <dependency>
          <groupId>dev.tenon</groupId>
          <artifactId>tenon-parquet</artifactId>
        </dependency>
        <dependency>
          <groupId>dev.tenon</groupId>
          <artifactId>tenon-arrow</artifactId>
        </dependency>
        <dependency>
          <groupId>dev.tenon</groupId>
          <artifactId>tenon-json</artifactId>
        </dependency>
        <dependency>
          <groupId>dev.tenon</groupId>
          <artifactId>tenon-excel</artifactId>
        </dependency>
        <dependency>
          <groupId>dev.tenon</groupId>
          <artifactId>tenon-jdbc</artifactId>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
