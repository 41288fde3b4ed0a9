<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.multifair</groupId>
    <artifactId>multifair</artifactId>
    <version>0.4.0</version>
  </parent>

  <artifactId>multifair-solver</artifactId>
  <description>Existence and best alpha: the encoding, the engines and the exports.</description>

  <dependencies>
    <dependency>
      <groupId>org.multifair</groupId>
      <artifactId>multifair-algorithms</artifactId>
    </dependency>
    <dependency>
      <groupId>org.multifair</groupId>
      <artifactId>multifair-instances</artifactId>
    </dependency>
    <dependency>
      <groupId>com.google.ortools</groupId>
      <artifactId>ortools-java</artifactId>
    </dependency>
    <dependency>
      <groupId>org.choco-solver</groupId>
      <artifactId>choco-solver</artifactId>
    </dependency>
    <dependency>
      <groupId>org.multifair</groupId>
      <artifactId>multifair-model</artifactId>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
